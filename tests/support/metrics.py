from prometheus_client.parser import text_string_to_metric_families

TOKEN = "scrape-token"


def samples_in(text):
    """By the name and the labels' values, with spaces between them."""
    samples = [sample for family in text_string_to_metric_families(text) for sample in family.samples]
    return {" ".join([each.name, *dict(sorted(each.labels.items())).values()]): each.value for each in samples}
