import sys

from workstation.cli import main

# The bundle has no interpreter to start, so its helper processes start the program itself.
HELPER_FLAG = "--serve-as-helper"

if sys.argv[1:] == [HELPER_FLAG]:
    from workstation.helper_process import serve

    serve()
else:
    main()
