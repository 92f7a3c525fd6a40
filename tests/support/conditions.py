"""Conditions with their right verdicts. The server and the page's script are both held to them."""

QUESTIONS = {
    "text": {"field_type": "TEXT"},
    "number": {"field_type": "NUMBER"},
    "date": {"field_type": "DATE"},
    "yes": {"field_type": "BOOLEAN"},
    "size": {"field_type": "RADIO", "options": ["S", "M", "L"]},
    "diet": {"field_type": "CHECKBOX_LIST", "options": ["Vegan", "No gluten", "Halal"]},
    "consent": {"field_type": "CONSENT"},
    "open": {"field_type": "TEXT"},
}
ANSWERS = {"text": "Main Stage", "number": 9, "date": "2037-07-10", "yes": False, "size": "M"}
ANSWERS |= {"diet": ["Vegan", "No gluten"]}

VERDICTS = [
    ("text", "equals", "main stage", True),
    ("text", "not_equals", "Main Stage", False),
    ("text", "contains", "stage", True),
    ("text", "contains", "tent", False),
    ("number", "equals", 9.0, True),
    ("number", "less_than", 10, True),
    ("number", "greater_than", "10", False),
    ("number", "greater_than", 9, False),
    ("date", "greater_than", "2037-07-09", True),
    ("date", "less_than", "2037-07-10", False),
    ("yes", "equals", False, True),
    ("yes", "equals", True, False),
    ("yes", "not_empty", None, True),
    ("size", "in", ["M", "L"], True),
    ("size", "in", ["S"], False),
    ("diet", "contains", "Vegan", True),
    ("diet", "contains", "gluten", False),
    ("diet", "in", ["Halal", "Vegan"], True),
    ("diet", "equals", "Vegan", False),
    ("diet", "equals", ["No gluten", "Vegan"], True),
    ("consent", "equals", False, True),
    ("consent", "empty", None, True),
    ("open", "empty", None, True),
    ("open", "not_equals", "anything", True),
    ("open", "less_than", 5, False),
]
SHOWN = {f"if_{place}" for place, (*_condition, holds) in enumerate(VERDICTS) if holds}


def fields():
    """The questions, and a required one for each condition."""
    asked = [{"slug": slug, "label": slug, **settings} for slug, settings in QUESTIONS.items()]
    for place, (slug, operator, value, _holds) in enumerate(VERDICTS):
        logic = {"show_when": {"all": [{"field_slug": slug, "operator": operator, "value": value}]}}
        own = {"slug": f"if_{place}", "label": f"{slug} {operator} {value}", "conditional_logic": logic}
        asked.append({"field_type": "TEXT", "is_required": True, **own})
    return asked
