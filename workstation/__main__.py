import sys

from workstation.cli import main

# The bundle has no interpreter to start, so its helper processes start the program itself.
if sys.argv[1:] == ["--serve-as-helper"]:
    from workstation.helper_process import serve

    serve()
else:
    main()
