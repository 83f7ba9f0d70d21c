"""What each run beside the host's takes of tests/python: whatever can differ there.

Each is a list of pytest's arguments. All leave out the tests that are marked host_only.
"""


def _these(*names):
    return [f"tests/python/{name}" for name in names]


def _all_but(*names):
    return ["tests/python", *(f"--ignore={path}" for path in _these(*names))]


# Digests, threads and exit; names, paths and line ends; stored formats; locks; spawned processes.
WINE = _these(
    *("core", "schemes", "cli/sums", "cli/lab/test_options_and_outputs.py"),
    "cli/lab/test_surroundings.py::test_paths_mean_what_they_meant_when_typed",
    "cli/lab/test_surroundings.py::test_a_function_may_start_a_pool_of_its_own",
    "analysis/cache/test_file.py",
    "analysis/cache/test_edits.py::test_an_edit_in_a_file[a submodule-2]",
    "analysis/collide/test_recipes.py",
    "analysis/test_corpus.py::test_a_cell_may_be_longer_than_the_csv_modules_limit_which_stays",
    "analysis/test_corpus_collections.py::test_one_message_a_file",
    "analysis/test_own_hash.py::test_the_commands_load_files_and_modules",
    "analysis/test_own_hash.py::test_two_outputs_do_not_share_a_file",
    "analysis/test_released_analysis.py::test_the_same_seed_keeps_its_numbers_and_keys",
    "analysis/test_slow_functions.py::test_a_killed_run_goes_on_from_its_cache",
)

# Digests on both back ends, the rounding mode, stored formats, threads and exit.
AARCH64 = [
    *_these(
        *(f"core/test_{name}.py" for name in ["batch", "hashlib_manners", "params", "state"]),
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
    "-m=not host_only and not not_under_qemu",
]

# The interpreter is the host's but for its patch, and these hardly use the libraries.
LOWEST_DEPENDENCIES = [
    *_all_but(
        *("cli/sums", "core/test_concurrency.py", "core/test_exit_and_fork.py", "test_docs.py"),
        *(f"analysis/{name}.py" for name in ["test_determinism", "test_slow_functions"]),
        "analysis/cache/test_file.py",
    ),
    "--deselect=tests/python/analysis/cache/test_edits.py::test_an_edit_in_a_file",
]

NEWEST_PYTHON = _all_but()

# Whatever shares an object among threads, or starts them.
FREE_THREADED = _these(
    *("core", "schemes", "cli/test_progress.py"),
    *(f"cli/sums/test_{name}.py" for name in ["sum", "sum_recursive", "descriptors"]),
    *("analysis/cache/test_file.py", "analysis/test_slow_functions.py"),
    "analysis/test_released_analysis.py::test_the_same_seed_keeps_its_numbers_and_keys",
)
