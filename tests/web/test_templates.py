"""Checks on the templates' source."""

import json
import re
from html.parser import HTMLParser

from jinja2 import nodes

from app.factory import ROOT
from app.forms.field_types import TYPES
from app.web.organiser.set_up import ICONS

READ_OUT = {"alt", "aria-label", "placeholder", "title"}


class Prose(HTMLParser):
    """Collects the words that a reader would see."""

    def __init__(self):
        super().__init__()
        self.words = []

    def handle_data(self, data):
        self.words += re.findall(r"[^\W\d_]{2,}", data)

    def handle_starttag(self, _tag, attributes):
        for name, value in attributes:
            if name in READ_OUT:
                self.handle_data(value or "")


def unmarked_words(jinja, source):
    source = re.sub(r"{% block (area|width) %}.*?{% endblock %}", "", source)  # These hold class names.
    literal = " ".join(node.data for node in jinja.parse(source).find_all(nodes.TemplateData))
    prose = Prose()
    prose.feed(re.sub(r'[\w-]+="[^"]*"(?![^<>]*>)', "", literal))  # Some macros give only attributes.
    return prose.words


def test_every_word_in_a_template_is_marked_for_translation(app):
    jinja = app.jinja_env
    assert unmarked_words(jinja, '<a title="Open">Shifts {{ _("Marked") }}</a>') == ["Open", "Shifts"]

    for name in jinja.list_templates():
        assert unmarked_words(jinja, jinja.loader.get_source(jinja, name)[0]) == [], name


def test_every_icon_in_use_is_vendored():
    vendored = json.loads((ROOT / "static/vendor/tabler/icons.json").read_text())
    sources = " ".join(path.read_text() for path in (ROOT / "templates").rglob("*.html"))

    used = {
        *ICONS,
        *(kind.icon for kind in TYPES.values()),
        *re.findall(r'(?:icon\(|empty\(|item\("[\w.]+", )"([\w-]+)"', sources),
    }

    assert len(used) > len(ICONS)
    assert used - set(vendored) == set()
