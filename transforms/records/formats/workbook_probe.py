"""Opens the workbook on stdin, as a process of its own, to see whether that is safe.

A damaged length field can make the library ask for all memory, which ends its process at once.
It must not be the nightly run that ends. The one argument is the memory allowed, in bytes.
"""

import sys
from contextlib import suppress

if __name__ == "__main__":
    import fastexcel

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (int(sys.argv[1]),) * 2)
    book = fastexcel.read_excel(sys.stdin.buffer.read())
    for name in book.sheet_names:
        with suppress(fastexcel.FastExcelError):
            book.load_sheet(name, header_row=None, n_rows=1, dtypes="string")
