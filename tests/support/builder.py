"""Using the form builder's pages, as a browser without JavaScript does."""

from tests.support.pages import send_form


class Builder:
    """A form, with someone at its pages. `url` is the builder's path."""

    def __init__(self, form, account):
        self.form, self.browser = form, account.browser
        self.forms_url = f"/o/{form.festival.organisation['slug']}/forms"
        self.url = f"{self.forms_url}/{form.id}"

    def open(self, path="", **options):
        return self.browser.get(self.url + path, **options)

    def press(self, path, values=None, **options):
        return self.browser.post(self.url + path, {"back": self.url, **(values or {})}, **options)

    def send(self, page, changes=None, **options):
        """`page` is one that was opened, or the path of one."""
        return send_form(self.browser, self.open(page) if isinstance(page, str) else page, changes, **options)

    def edit(self, field, changes=None, **options):
        return self.send(f"/questions/{field['id']}", changes, **options)

    def stored(self, field):
        return next(each for each in self.form.read()["fields"] if each["id"] == field["id"])

    def outline(self):
        """Each question's slug, after the name of its step."""
        whole = self.form.read()
        steps = {each["id"]: f"{each['name']}: " for each in self.form.organiser.get(f"{self.form.url}/sections")}
        return [steps.get(each["form_schema_section_id"], "") + each["slug"] for each in whole["fields"]]
