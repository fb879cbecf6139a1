#!/usr/bin/env bash
# Builds catalog.db.example from nothing, with no search for codes.   bash tools/build_example.sh
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CATALOG_DB="$scratch/catalog.db"
fields() { printf -- '--q=%s\n' "$@"; }
recorded=$(python3 -c 'from ingest.constructions.records import recorded_fields; print(*recorded_fields())')
published=$(python3 -c 'from ingest.constructions.published import listings; print(*{x.get("q", 2) for x in listings().values()})')

catalog ingest --q 2 --budget 5    # the deepest profiles need more than the default
catalog ingest $(fields 3 4 5 7 8 9 11 13 16)
catalog ingest $(fields 17 19 23 25 27 29 31 32 64 128 256) --max-n 8 --max-degree 4
catalog ingest $(fields 17 25 29 49 61 64 169 256) --claims-only
catalog ingest $(fields $recorded) --family records --max-n 512
catalog ingest $(fields $published) --family published --max-n 512
catalog refine --budget 10
catalog refine --q 2 --max-n 2 --max-degree 50 --budget 60    # the longest published codes within reach
python3 -m tools.family_fields "$CATALOG_DB"
catalog construct justesen --q 17 --n 2 --degree 5 --add    # these two labels have shipped
catalog construct vandermonde --q 43 --n 4 --degree 3 --add
catalog derive --domain
python3 -m tools.family_fields "$CATALOG_DB"    # derived codes open further rows
catalog derive --domain
catalog verify
python3 - <<'END'
import os, sqlite3, sys
new = sqlite3.connect(os.environ["CATALOG_DB"])
new.execute("vacuum")
new.execute("attach 'catalog.db.example' as old")
if lost := [label for (label,) in new.execute("select label from old.codes except select label from main.codes")]:
    sys.exit(f"People may have cited {', '.join(lost)}. Add them to records.jsonl, so that they keep their pages.")
END
mv "$CATALOG_DB" catalog.db.example
