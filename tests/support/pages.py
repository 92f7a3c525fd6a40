"""Sending a page's form as a browser would, so that a test also proves what the page itself fills in."""

from html.parser import HTMLParser


class _Inputs(HTMLParser):
    """Collects each form's values, and whether it has fields or is only a button."""

    def __init__(self):
        super().__init__()
        self.forms, self.open = [], None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.forms.append({"values": {}, "has_fields": False})
        elif self.forms and "fields" in given.get("class", "").split():
            self.forms[-1]["has_fields"] = True
        elif tag in ("select", "textarea"):
            self.open = (tag, self._values_of(given["name"]))
            self.open[1].append(None if tag == "select" else "")
        elif tag == "option" and self.open and ("selected" in given or self.open[1][-1] is None):
            self.open[1][-1] = given["value"]
        elif tag == "input" and (given.get("type") not in ("checkbox", "radio") or "checked" in given):
            self._values_of(given["name"]).append(given.get("value", ""))

    def handle_data(self, data):
        if self.open and self.open[0] == "textarea":
            self.open[1][-1] += data.removeprefix("\r\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None

    def _values_of(self, name):
        return self.forms[-1]["values"].setdefault(name, [])


def inputs_of(page):
    """By name, what the page's main form would send as it stands."""
    parser = _Inputs()
    parser.feed(page.text)
    return next(form["values"] for form in parser.forms if form["has_fields"])


def send_form(browser, page, changes=None, *, expect=200):
    """A change of `None` unticks a box."""
    values = {name: value for name, value in (inputs_of(page) | (changes or {})).items() if value is not None}
    return browser.post(page.request.full_path, values, expect=expect)
