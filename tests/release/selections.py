"""What each run beside the host's takes of tests/python: whatever can differ there.

Each is a list of pytest's arguments. All leave out the tests that are marked host_only.
"""

_NO_STATISTICS = "not exact_arithmetic and not the_defaults_pass"


def _these(*names):
    return [f"tests/python/{name}" for name in names]


def _all_but(*names):
    return ["tests/python", *(f"--ignore={path}" for path in _these(*names))]


# Digests, threads and exit; names, paths and line ends; stored formats; a spawned process.
WINE = [
    *_these(
        *("core", "schemes/test_families.py", "schemes/test_scheme.py", "schemes/test_steps.py"),
        "schemes/test_sizes_and_integers.py::test_an_integer_of_any_type_builds_the_same_walk",
        *(f"cli/sums/test_{name}.py" for name in ["sum_on_windows", "sum_recursive"]),
        "cli/sums/test_sum.py::test_a_stored_checksum_file_verifies",
        "cli/sums/test_sum.py::test_files_are_printed_in_order[2]",
        "analysis/cache/test_reuse.py::test_a_cache_in_a_released_format_serves_every_digest",
        "analysis/cache/test_file.py::test_a_name_that_means_more_in_a_uri",
        "analysis/test_lookalikes.py::test_the_tightest_loop_on_the_empty_message_stops_no_run",
        "cli/lab/test_outputs.py::test_a_file_that_may_be_written_but_not_replaced",
        "collide/test_recipes.py::test_a_released_recipe_and_a_released_search",
        "collide/test_recipes.py::test_writing_touches_neither_file_unless_both_are_whole",
        "analysis/test_corpus.py::test_a_cell_may_be_longer_than_the_csv_modules_limit_which_stays",
        "analysis/test_corpus_collections.py::test_one_message_a_file",
        "analysis/test_determinism.py::test_the_command_always_tries_another_process[2]",
        "analysis/test_own_hash.py::test_two_outputs_do_not_share_a_file",
        "analysis/test_released_analysis.py::test_released_findings_and_a_released_hash",
    ),
    f"-k=not (hashing_daemons and not generator and not long) and {_NO_STATISTICS}",
]

# Digests on both back ends, the rounding mode, stored formats, threads and exit.
AARCH64 = [
    *_these(
        *(f"core/test_{name}.py" for name in ["params", "state"]),
        "core/test_batch.py::test_digests_come_in_order[list-2]",
        "core/test_batch.py::test_hash_array_takes_any_strides",
        "core/test_digests.py::test_the_vectors",
        "core/test_digests.py::test_the_authors_vectors",
        "core/test_digests.py::test_custom_angles_are_correctly_rounded",
        "core/test_exit_and_fork.py::"
        "test_a_program_with_hashing_daemons_exits_with_its_own_status[a generator]",
        "core/test_float_mode.py::test_everything_is_as_in_the_default_mode[4194304]",
        *(f"schemes/test_{name}.py" for name in ["families", "scheme", "scheme_hasher", "steps"]),
        "analysis/test_released_analysis.py::"
        "test_the_same_seed_keeps_its_numbers_and_keys[sensitivity]",
    ),
    f"-k=not test_batches and not refus and not may_share and {_NO_STATISTICS}",
]

# Arrays, figures, bars and tables. The interpreter is the host's but for its patch.
LOWEST_DEPENDENCIES = _these(
    *("schemes", "core/test_batch.py", "core/test_references.py", "core/test_shutdown.py"),
    *("cli/test_progress.py", "cli/lab/test_walk.py", "collide/test_matrices.py"),
    "circuits/test_shots.py",
    "collide/test_search.py::test_each_weakness_is_found_by_its_stage",
    "analysis/cache/test_edits.py::test_an_edit_in_a_notebook[an array]",
    "analysis/cache/test_descriptions.py",
    "analysis/test_sweep.py::test_the_table_the_csv_and_the_heat_map",
    *(f"analysis/test_{name}.py" for name in ["blocks", "rendering", "statistics"]),
    *(f"analysis/test_{name}.py" for name in ["corpus_collections", "released_analysis"]),
)

# Synthesis, OpenQASM and drawing. Only this run has Cirq.
LOWEST_QISKIT = [
    *_these("circuits/test_circuit.py", "cli/lab/test_circuit_command.py"),
    "-k=cirq or the_standard or simpler_one or only_just or custom or (plot and 120)",
]

# All but the long runs of the lab, of which the rest show the arithmetic and the commands.
NEWEST_PYTHON = [
    *_all_but(
        *("test_docs.py", "cli/lab/test_collide_command.py", "collide/test_search.py"),
        *("circuits/test_circuit.py", "cli/lab/test_circuit_command.py"),
        *(f"analysis/test_{name}.py" for name in ["analysis", "manuscript", "lookalikes"]),
        *(f"analysis/test_{name}.py" for name in ["one_length", "sweep", "sweep_of_a_function"]),
    ),
    "-k=not (a_full_disk or write_their_files or an_edit_in_a_file or a_killed_run"
    " or no_setting_of_tqdms or the_users_style)",
]

# Whatever shares an object among threads, or starts them.
FREE_THREADED = [
    *_these(
        *("core", "schemes/test_scheme.py", "schemes/test_scheme_hasher.py"),
        *("schemes/test_steps.py", "cli/sums/test_sum.py", "cli/sums/test_sum_recursive.py"),
        "analysis/test_slow_functions.py::test_an_executor_gives_the_same_report",
    ),
    f"-k={_NO_STATISTICS}",
]
