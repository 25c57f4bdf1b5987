#!/bin/sh
# jbig2dec behind inkspec's protocol: inkspec conformance run --impl 'sh tests/foreign/jbig2dec.sh'
[ "$1" = decode-jbig2 ] && [ $# -eq 3 ] || exit 3  # It cannot encode, or pick a page.
in=$2 out=$3

# It has no limit on the size of an image, so it gets one on memory.
messages=$(jbig2dec -M 30000000 -t pbm -o "$out" "$in" 2>&1)
status=$?
[ $status -gt 1 ] && exit $status  # A crash keeps its own status.
# After an error it may still write what it has of the page, and exit with 0.
case $status$messages in
1* | *'FATAL ERROR'*) rm -f "$out"; exit 2 ;;
esac
[ -f "$out" ] || exit 2
