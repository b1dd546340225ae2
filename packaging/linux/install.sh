#!/bin/sh
# Gives this user the holter command, a menu entry and the .holter file type.
# The folder stays where it is; run this again after moving it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
command=$HOME/.local/bin/holter

mkdir -p "$(dirname "$command")" "$data/applications" "$data/mime/packages" \
    "$data/icons/hicolor/scalable/apps"
ln -sf "$here/holter" "$command"
cp "$here/holter.svg" "$data/icons/hicolor/scalable/apps/"
cp "$here/holter.xml" "$data/mime/packages/"
{
    grep -v '^Exec=' "$here/holter.desktop"
    printf 'Exec="%s" open %%f\n' "$command"
} >"$data/applications/holter.desktop"

if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Installed $command, the menu entry and the .holter file type."
