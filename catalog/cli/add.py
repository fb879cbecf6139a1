"""`catalog add`."""

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import store_entries
from catalog.cli.shared.code_input import CodeInput, takes_code
from catalog.cli.shared.options import DEFAULT_DB, BudgetOption, Db, Json
from catalog.formats.encoder_facts import encoder_facts, match_facts, with_listings
from catalog.formats.reports import catastrophe_text
from catalog.refereeing.standing import BestKnown
from catalog.store.file.database import Database
from catalog.store.schema.stored_code import as_shown
from ingest.certify import certify as certify_code
from ingest.limits import CERTIFY_BUDGET, check_budget
from ingest.results import Entry, Provenance
from ingest.wording import distance_text


@takes_code
def add(
    given: CodeInput,
    budget: BudgetOption = CERTIFY_BUDGET,
    db: Db = DEFAULT_DB,
    as_json: Json = False,
) -> None:
    """Certify your own codes and store them: all, or none if one is bad."""
    check_budget(budget)
    readings = given.read(as_json)
    codes = [reading.code for reading in readings]
    Database(db, create=True)  # a wrong file is refused before the work, not after
    certificates = [certify_code(code, budget) for code in codes]
    entries = [Entry(c.to_dict(conway=True), [Provenance("user", c.code.name or "")]) for c in certificates]
    if as_json:
        for certificate, reading, status in zip(certificates, readings, store_entries(db, entries), strict=True):
            output.show_json({**certificate.to_dict(), "status": status, "ignored": reading.ignored})
        return
    best_known = BestKnown.beside_example(db)
    comparisons = [best_known.compare(entry.certificate) for entry in entries]  # before they are stored
    recognitions = [best_known.recognise(code, entry.certificate) for code, entry in zip(codes, entries, strict=True)]
    statuses = store_entries(db, entries)
    for own, entry, status, comparison, recognition in zip(
        codes, entries, statuses, comparisons, recognitions, strict=True
    ):
        code = entry.certificate
        if warning := catastrophe_text(own):
            output.show(warning)
        output.show(f"{code['label']}: {status}. Free distance {distance_text(code)}: {comparison}.")
        if facts := encoder_facts(with_listings(as_shown(code), recognition)) + match_facts(recognition):
            output.show(output.aligned(facts, "  "))
