"""The function of the Python API that runs the independent checker."""

from catalog.api.encoders import certificate_values
from catalog.catalogue import Catalog
from catalog.running.observer import Observer
from catalog.running.verification import Verification
from ingest.algebra.code import CodeLike
from ingest.limits import VERIFY_BUDGET, check_budget


def verify(
    certificate: CodeLike | Catalog, *, deep: bool = False, strict: bool = False, budget: float = VERIFY_BUDGET
) -> Verification:
    """Checks a certificate, a stored code or a whole catalogue, with code that the certifier does not share.

    A bare code is certified first. `deep` repeats the searches, for `budget` seconds a code. The result has `ok`.

    >>> import catalog
    >>> certificate = catalog.certify(catalog.parse("1+D^2, 1+D+D^2")).to_dict()
    >>> catalog.verify(certificate).ok, catalog.verify(certificate | {"free_distance": 6}).ok
    (True, False)
    """
    check_budget(budget)
    checked = certificate if isinstance(certificate, Catalog) else [dict(certificate_values(certificate))]
    result = Verification(deep=deep, strict=strict)
    for _ in result.check(checked, budget, 1, Observer()):
        pass
    return result
