"""Each module offers a Typer named `commands`.

They import the other packages inside their functions, so that `holter --help` stays quick.
"""
