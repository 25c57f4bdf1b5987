#!/bin/sh
# JBIG-KIT behind inkspec's protocol: inkspec conformance run --impl 'sh tests/foreign/jbigkit.sh'
operation=$1 in=$2 out=$3

refuse() { rm -f "$out"; exit 2; }

case $operation in
encode)
    [ "$(head -c 2 "$in")" = P4 ] || exit 2  # pbmtojbg would code a grey image as eight planes.
    options=0 rows=$(head -n 2 "$in" | tail -n 1 | cut -d ' ' -f 2)
    shift 3
    while [ $# -gt 0 ]; do
        case $1 in
        --two-line) options=$((options + 64)) ;;
        --typical-prediction) options=$((options + 8)) ;;
        --stripe) rows=$2; shift ;;
        *) exit 3 ;;
        esac
        shift
    done
    [ "$rows" -gt 0 ] && [ "$rows" -lt 4294967296 ] || exit 2  # pbmtojbg would choose, or wrap.
    # With stripes of one row, pbmtojbg 2.1 reads memory before the image. Its T.85 twin does not.
    if [ "$rows" -eq 1 ]; then encoder=pbmtojbg85; else encoder='pbmtojbg -q -o 0'; fi
    $encoder -m 0 -p "$options" -s "$rows" "$in" "$out"
    ;;
decode)
    ulimit -v 200000  # JBIG-KIT has no limit on the size of an image.
    jbgtopbm "$in" "$out"
    ;;
*)
    exit 3
    ;;
esac
status=$?
[ $status -eq 1 ] && refuse  # JBIG-KIT refuses with 1. A crash keeps its own status.
exit $status
