"""`cache`: showing and clearing the compiled code and the matrices. Downloaded files are left alone."""

from argparse import Namespace

from jobs.errors import InputError
from kernels.files import cache_size
from kernels.files.cache_home import cache_home
from runner.console.exit_status import DONE
from runner.console.wording import count, printable


def main(options: Namespace) -> int:
    print(printable(f"Cache folder: {cache_home()}"))
    for kind in [options.kind] if options.kind else cache_size.KINDS:
        files = cache_size.cached_files(kind)
        amount = f"{count(len(files), 'file')}, {sum(file.size for file in files) / 1e6:,.1f} MB"
        if options.action == "show":
            print(f"{kind}: {amount} of at most {cache_size.limit(kind) / 1e6:,.0f} MB")
            continue
        for file in files:
            try:
                file.path.unlink(missing_ok=True)
            except OSError as error:
                raise InputError(f"{file.path}: cannot be removed: {error.strerror}") from None
        print(f"{kind}: removed {amount}")
    return DONE
