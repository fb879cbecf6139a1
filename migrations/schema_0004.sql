CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);

CREATE TABLE codes (
	label TEXT NOT NULL, 
	name TEXT, 
	q INTEGER NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	memory INTEGER NOT NULL, 
	forney_indices TEXT NOT NULL, 
	free_distance INTEGER, 
	free_distance_lower INTEGER NOT NULL, 
	free_distance_upper INTEGER NOT NULL, 
	singleton_bound INTEGER NOT NULL, 
	column_distances TEXT NOT NULL, 
	reverse_column_distances TEXT NOT NULL, 
	multiplicity INTEGER, 
	spectrum TEXT NOT NULL, 
	is_mds BOOLEAN, 
	is_strongly_mds BOOLEAN, 
	is_mdp BOOLEAN, 
	is_self_dual BOOLEAN NOT NULL, 
	is_dual_containing BOOLEAN NOT NULL, 
	is_lcd BOOLEAN NOT NULL, 
	is_module_self_dual BOOLEAN NOT NULL, 
	is_module_dual_containing BOOLEAN NOT NULL, 
	dual_label TEXT NOT NULL, 
	quantum_k INTEGER, 
	quantum_distance_lower INTEGER, 
	input_catastrophic BOOLEAN NOT NULL, is_reverse_mdp BOOLEAN CONSTRAINT ck_codes_reverse_mdp CHECK (is_reverse_mdp IN (0, 1) AND (is_reverse_mdp IS NOT 1 OR is_mdp IS 1)), is_complete_mdp BOOLEAN CONSTRAINT ck_codes_complete_mdp CHECK (is_complete_mdp IN (0, 1) AND (is_complete_mdp IS NOT 1 OR is_reverse_mdp IS 1)), events TEXT, bit_errors TEXT, is_hermitian_self_dual BOOLEAN, is_hermitian_dual_containing BOOLEAN, quantum TEXT, further_types TEXT, 
	CONSTRAINT pk_codes PRIMARY KEY (label), 
	CONSTRAINT ck_codes_interval CHECK (1 <= free_distance_lower AND free_distance_lower <= free_distance_upper AND free_distance_upper <= singleton_bound), 
	CONSTRAINT ck_codes_exact CHECK (free_distance IS (CASE WHEN free_distance_lower = free_distance_upper THEN free_distance_lower END)), 
	CONSTRAINT ck_codes_flags CHECK (is_mds IN (0, 1) AND is_strongly_mds IN (0, 1) AND is_mdp IN (0, 1) AND is_self_dual IN (0, 1) AND is_dual_containing IN (0, 1) AND is_lcd IN (0, 1) AND is_module_self_dual IN (0, 1) AND is_module_dual_containing IN (0, 1)), 
	CONSTRAINT ck_codes_mds CHECK (is_mds IS (CASE WHEN free_distance_lower = singleton_bound THEN 1 WHEN free_distance_upper < singleton_bound THEN 0 END)), 
	CONSTRAINT ck_codes_strongly_mds CHECK (is_strongly_mds IS NOT 1 OR is_mds IS 1), 
	CONSTRAINT ck_codes_parameters CHECK (q >= 2 AND 0 < k AND k < n AND 0 <= memory AND memory <= degree)
);

CREATE INDEX ix_codes_cell ON codes (q, n, k, degree);

CREATE INDEX ix_codes_name ON codes (name, label) WHERE name IS NOT NULL;

CREATE INDEX ix_codes_quantum ON codes (q, n, k, degree) WHERE is_dual_containing;

CREATE INDEX ix_codes_shape ON codes (n, k, degree);

CREATE TABLE finished_jobs (
	"key" TEXT NOT NULL, 
	CONSTRAINT pk_finished_jobs PRIMARY KEY ("key")
)
 WITHOUT ROWID

;

CREATE TABLE claims (
	id INTEGER NOT NULL, 
	family TEXT NOT NULL, 
	reference TEXT NOT NULL, 
	subject TEXT NOT NULL, 
	q INTEGER NOT NULL, 
	statement TEXT NOT NULL, 
	verdict TEXT NOT NULL, 
	computed TEXT NOT NULL, 
	label TEXT, 
	witness TEXT, kind TEXT CONSTRAINT ck_claims_kind CHECK (kind IN ('result', 'misprint', 'convention') AND (kind != 'convention' OR verdict = 'confirmed') AND (kind != 'misprint' OR verdict = 'contradicted')), 
	CONSTRAINT pk_claims PRIMARY KEY (id), 
	CONSTRAINT ck_claims_verdict CHECK (verdict IN ('confirmed', 'contradicted', 'undecided')), 
	CONSTRAINT fk_claims_label FOREIGN KEY(label) REFERENCES codes (label), 
	CONSTRAINT uq_claims UNIQUE (family, reference, subject, statement)
);

CREATE INDEX ix_claims_label ON claims (label);

CREATE TABLE matrices (
	label TEXT NOT NULL, 
	modulus TEXT NOT NULL, 
	generator TEXT NOT NULL, 
	parity_check TEXT NOT NULL, 
	witness TEXT NOT NULL, 
	evidence TEXT NOT NULL, 
	CONSTRAINT pk_matrices PRIMARY KEY (label), 
	CONSTRAINT fk_matrices_label FOREIGN KEY(label) REFERENCES codes (label)
);

CREATE TABLE provenance (
	id INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	family TEXT NOT NULL, 
	reference TEXT NOT NULL, 
	arguments TEXT NOT NULL, 
	details TEXT NOT NULL, 
	parent TEXT, 
	CONSTRAINT pk_provenance PRIMARY KEY (id), 
	CONSTRAINT fk_provenance_label FOREIGN KEY(label) REFERENCES codes (label), 
	CONSTRAINT fk_provenance_parent FOREIGN KEY(parent) REFERENCES codes (label), 
	CONSTRAINT uq_provenance UNIQUE (label, family, reference, arguments)
);

CREATE INDEX ix_provenance_family ON provenance (family, reference);

CREATE INDEX ix_provenance_parent ON provenance (parent);

CREATE TABLE sparse_checks (
	label TEXT NOT NULL, 
	girth INTEGER, 
	min_row_weight INTEGER NOT NULL, 
	max_row_weight INTEGER NOT NULL, 
	min_column_weight INTEGER NOT NULL, 
	max_column_weight INTEGER NOT NULL, 
	entries TEXT NOT NULL, 
	CONSTRAINT pk_sparse_checks PRIMARY KEY (label), 
	CONSTRAINT fk_sparse_checks_label FOREIGN KEY(label) REFERENCES codes (label)
);

CREATE TABLE "best_codes" (
	q INTEGER NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	free_distance INTEGER NOT NULL, 
	upper_bound INTEGER NOT NULL, 
	upper_bound_reason TEXT NOT NULL, 
	is_optimal BOOLEAN NOT NULL, 
	is_mds BOOLEAN, 
	is_strongly_mds BOOLEAN, 
	is_mdp BOOLEAN, 
	status TEXT NOT NULL, 
	search_seconds DOUBLE NOT NULL, 
	published_distance INTEGER, 
	published_credit TEXT, 
	upper_bound_proof TEXT, is_reverse_mdp BOOLEAN CONSTRAINT ck_best_codes_reverse_mdp CHECK (is_reverse_mdp IN (0, 1) AND (is_reverse_mdp IS NOT 1 OR is_mdp IS 1)), is_complete_mdp BOOLEAN CONSTRAINT ck_best_codes_complete_mdp CHECK (is_complete_mdp IN (0, 1) AND (is_complete_mdp IS NOT 1 OR is_reverse_mdp IS 1)), 
	CONSTRAINT pk_best_codes PRIMARY KEY (q, n, k, degree), 
	CONSTRAINT ck_best_codes_flags CHECK (is_mds IN (0, 1) AND is_strongly_mds IN (0, 1) AND is_mdp IN (0, 1)), 
	CONSTRAINT fk_best_codes_label FOREIGN KEY(label) REFERENCES codes (label), 
	CONSTRAINT ck_best_codes_optimal CHECK (is_optimal = (free_distance = upper_bound)), 
	CONSTRAINT ck_best_codes_bound CHECK (free_distance <= upper_bound), 
	CONSTRAINT ck_best_codes_status CHECK (status IN ('optimal', 'searched', 'unsearched') AND (status = 'optimal') = is_optimal)
);

CREATE INDEX ix_best_codes_label ON best_codes (label);

CREATE INDEX ix_best_codes_open ON best_codes (q, n, k, degree) WHERE NOT is_optimal;

CREATE TABLE "smallest_fields" (
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	property TEXT NOT NULL, 
	q INTEGER NOT NULL, 
	label TEXT NOT NULL, 
	is_proved_smallest BOOLEAN NOT NULL, 
	least_open_q INTEGER, 
	char2_q INTEGER, 
	char2_label TEXT, 
	is_char2_proved_smallest BOOLEAN, 
	CONSTRAINT pk_smallest_fields PRIMARY KEY (n, k, degree, property), 
	CONSTRAINT fk_smallest_fields_label FOREIGN KEY(label) REFERENCES codes (label), 
	CONSTRAINT ck_smallest_fields_flags CHECK (is_proved_smallest IN (0, 1)), 
	CONSTRAINT fk_smallest_fields_char2_label FOREIGN KEY(char2_label) REFERENCES codes (label), 
	CONSTRAINT ck_smallest_fields_property CHECK (property IN ('mds', 'strongly_mds', 'mdp', 'reverse_mdp', 'complete_mdp')), 
	CONSTRAINT ck_smallest_fields_open CHECK (least_open_q < q), 
	CONSTRAINT ck_smallest_fields_char2 CHECK (char2_q >= q AND is_char2_proved_smallest IN (0, 1))
);

CREATE INDEX ix_smallest_fields_label ON smallest_fields (label);

CREATE INDEX ix_smallest_fields_char2_label ON smallest_fields (char2_label);

CREATE TABLE searches (
	q INTEGER NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	reached INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL, 
	CONSTRAINT pk_searches PRIMARY KEY (q, n, k, degree, job), 
	CONSTRAINT ck_searches_effort CHECK (reached >= 0 AND seconds >= 0)
)
 WITHOUT ROWID

;

CREATE TABLE typed_searches (
	type TEXT NOT NULL, 
	q INTEGER NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	reached INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL, 
	CONSTRAINT pk_typed_searches PRIMARY KEY (type, q, n, k, degree, job), 
	CONSTRAINT ck_typed_searches_effort CHECK (reached >= 0 AND seconds >= 0)
)
 WITHOUT ROWID

;

CREATE TABLE best_typed_codes (
	type TEXT NOT NULL, 
	q INTEGER NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	label TEXT, 
	free_distance INTEGER, 
	upper_bound INTEGER NOT NULL, 
	upper_bound_reason TEXT NOT NULL, 
	status TEXT NOT NULL, 
	search_seconds DOUBLE NOT NULL, 
	CONSTRAINT pk_best_typed_codes PRIMARY KEY (type, q, n, k, degree), 
	CONSTRAINT ck_best_typed_codes_bound CHECK (free_distance <= upper_bound), 
	CONSTRAINT ck_best_typed_codes_status CHECK ((label IS NULL) = (status IN ('impossible', 'not found'))), 
	CONSTRAINT fk_best_typed_codes_label FOREIGN KEY(label) REFERENCES codes (label)
);

CREATE INDEX ix_best_typed_codes_label ON best_typed_codes (label);

CREATE VIEW quantum_codes AS SELECT label, degree, json_extract(value, '$.construction') AS construction, json_extract(value, '$.q') AS q, json_extract(value, '$.n') AS n, json_extract(value, '$.k') AS k, json_extract(value, '$.distance') AS distance, json_extract(value, '$.distance_lower') AS distance_lower, json_extract(value, '$.distance_upper') AS distance_upper, json_extract(value, '$.is_pure') AS is_pure, json_extract(value, '$.witness') AS witness FROM codes, json_each(quantum) WHERE quantum != '[]';

CREATE TABLE proof_plans (
	q INTEGER NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	property TEXT NOT NULL, 
	unreached INTEGER NOT NULL, 
	search TEXT NOT NULL, 
	splits TEXT NOT NULL, 
	estimate DOUBLE NOT NULL, 
	CONSTRAINT pk_proof_plans PRIMARY KEY (q, n, k, degree, property, unreached)
)
 WITHOUT ROWID

;

CREATE TABLE proof_parts (
	q INTEGER NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	property TEXT NOT NULL, 
	unreached INTEGER NOT NULL, 
	part INTEGER NOT NULL, 
	search TEXT NOT NULL, 
	candidates INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL, 
	is_recorded BOOLEAN NOT NULL, 
	CONSTRAINT pk_proof_parts PRIMARY KEY (q, n, k, degree, property, unreached, part)
)
 WITHOUT ROWID

;

CREATE TABLE "exhaustions" (
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	degree INTEGER NOT NULL, 
	q INTEGER NOT NULL, 
	property TEXT NOT NULL, 
	unreached INTEGER NOT NULL, 
	candidates INTEGER NOT NULL, 
	seconds DOUBLE NOT NULL, 
	search TEXT, 
	parts INTEGER, 
	is_recorded BOOLEAN DEFAULT '0' NOT NULL, 
	checker_seconds DOUBLE, 
	CONSTRAINT pk_exhaustions PRIMARY KEY (n, k, degree, q, property), 
	CONSTRAINT ck_exhaustions_property CHECK ((property IN ('free_distance', 'strongly_mds', 'mdp', 'reverse_mdp', 'complete_mdp', 'dual-containing', 'hermitian-dual-containing', 'lcd') OR property GLOB 'profile [1-9]*' OR property GLOB 'odp [1-9]*') AND unreached >= 2)
);

CREATE TABLE best_profiles (
	q INTEGER NOT NULL, 
	n INTEGER NOT NULL, 
	k INTEGER NOT NULL, 
	depth INTEGER NOT NULL, 
	column_distances TEXT NOT NULL, 
	label TEXT NOT NULL, 
	is_optimal BOOLEAN NOT NULL, 
	reason TEXT, 
	CONSTRAINT pk_best_profiles PRIMARY KEY (q, n, k, depth), 
	CONSTRAINT ck_best_profiles_optimal CHECK (is_optimal = (reason IS NOT NULL)), 
	CONSTRAINT fk_best_profiles_label FOREIGN KEY(label) REFERENCES codes (label)
)
 WITHOUT ROWID

;

CREATE INDEX ix_best_profiles_label ON best_profiles (label);

CREATE VIEW odp_codes AS
SELECT q, n, k, degree, label, depth, profile AS column_distances, free_distance_lower AS free_distance, upper_bound,
    free_distance_lower = upper_bound AS is_optimal, json_extract(further_types, '$.systematic') AS is_systematic
FROM (
    SELECT codes.*, depth, best_profiles.column_distances AS profile, min(upper_bound, ifnull((
        SELECT unreached - 1 FROM exhaustions
        WHERE (n, k, degree, q) = (codes.n, codes.k, codes.degree, codes.q)
        AND property = 'odp ' || replace(trim(best_profiles.column_distances, '[]'), ',', ' ')
    ), upper_bound)) AS upper_bound
    FROM codes JOIN best_codes USING (q, n, k, degree) JOIN best_profiles USING (q, n, k)
    WHERE degree > 0 AND depth = (degree + k - 1) / k AND best_profiles.is_optimal
    AND replace(codes.column_distances, ']', ',') LIKE replace(best_profiles.column_distances, ']', ',%')
);

CREATE VIEW maximal_profiles AS
SELECT q, n, k, max(depth) AS depth, label, EXISTS (
    SELECT 1 FROM best_profiles AS next
    WHERE (next.q, next.n, next.k) = (best_profiles.q, best_profiles.n, best_profiles.k) AND next.reason != 'maximal'
) AS is_proved_deepest
FROM best_profiles WHERE reason = 'maximal' GROUP BY q, n, k;

PRAGMA application_id = 1129268293;

INSERT INTO alembic_version VALUES ('0004');

