#!/bin/sh
# Adds gasdesk, where it is now, to this user's application menu.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/gasdesk.desktop"
    printf 'Exec="%s/gasdesk" gui %%f\nIcon=%s/gasdesk.png\n' "$here" "$here"
} > "$menu/gasdesk.desktop"
echo "$menu/gasdesk.desktop"
