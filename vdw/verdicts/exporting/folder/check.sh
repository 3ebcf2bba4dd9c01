#!/bin/sh
# Usage: sh check.sh PATH_TO_DRAT_TRIM [JOBS]
# Ends with status 0 if the claim of README.md is proved, and otherwise with 1.
case $0 in */*) folder=${0%/*} ;; *) folder=. ;; esac
python3 -I -- "$folder/check.py" "${1-}" "${2-}" || exit 1
