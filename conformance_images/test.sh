#!/bin/sh
# Run the cases of this folder on a program, and exit with 0 only if it conforms.
# It needs sh, xz and a C compiler. README.md says more.
usage='usage: sh test.sh [--quick] [--only GLOB]... PROGRAM [ARGUMENT]...'
set -fu
suite=$(dirname "$0")
tab=$(printf '\t')

stop() { printf '%s\n' "$*" >&2; exit 2; }

quick='' globs=''
while [ $# -gt 0 ]; do
    case $1 in
        --quick) quick=yes ;;
        --only) [ $# -gt 1 ] || stop "$usage"; globs="$globs $2"; shift ;;
        -*) stop "$usage" ;;
        *) break ;;
    esac
    shift
done
[ $# -gt 0 ] || stop "$usage"
command -v "$1" > /dev/null || stop "$1 is no program; check its path, as in ./mine"
[ -f "$suite/cases.tsv" ] || stop "$suite/cases.tsv is missing; export the suite again"
seconds=${TIMEOUT:-30}
case $seconds in 0* | *[!0-9]*) stop "TIMEOUT is $seconds; give a whole number of seconds" ;; esac

work=${TMPDIR:-/tmp}/inkspec-test-$$ running=''
mkdir -m 700 "$work" || stop "there is no room to work; set TMPDIR to another folder"
trap 'rm -rf "$work"' EXIT
trap '[ -z "$running" ] || kill "$running"; exit 130' HUP INT TERM
${CC:-cc} ${CFLAGS:--O2} -o "$work/judge" "$suite/judge.c" || stop "judge.c was not compiled; set CC"
timer=''
if timeout -k 1 9 true 2> /dev/null; then timer='timeout -k 1'; fi
[ -n "$timer" ] || echo "There is no timeout command, so no case has a time limit." >&2
sed 1d "$suite/cases.tsv" > "$work/cases"

# Reads the next case into the variables that the first line of cases.tsv names.
next_case() {
    IFS=$tab read -r id size feature rule inputs hashes output options expected answer clause catches
}

matches() {
    case $id in $1 | "$1"/*) return 0 ;; *) return 1 ;; esac
}

is_chosen() {
    [ "$quick$size" != yeslarge ] || return 1
    for glob in ${globs:-*}; do matches "$glob" && return 0; done
    return 1
}

# Puts plain copies of these files in the case's folder.
unpack() {
    for name; do
        copy=$work/case/${name##*/}
        if [ -f "$suite/$name" ]; then cat "$suite/$name"; else xz -dc "$suite/$name.xz"; fi \
            > "$copy" || stop "$name cannot be unpacked; install xz, or export the suite again"
    done
}

# Runs the program on the case, in a new folder, and sets `status`.
attempt() {
    rm -rf "$work/case" && mkdir "$work/case" || exit 2
    unpack $inputs
    set -- "$@" "${id%%/*}"
    for name in $inputs $output; do set -- "$@" "$work/case/${name##*/}"; done
    [ "$options" = - ] || set -- "$@" $options
    limit=$seconds
    [ "$size" = small ] || limit=$((60 * seconds))
    ${timer:+$timer $limit} "$@" < /dev/null > "$work/printed" 2>&1 &
    running=$!
    wait "$running" 2> /dev/null
    status=$? running=''
}

# Clause 11.5: a feature is offered if a small, valid case of it ends with neither 2 nor 3.
probe() (
    kind="$feature ${id%%/*}"
    grep -F "${tab}small$tab$feature$tab" "$work/cases" > "$work/probes"
    verdict=yes
    while next_case; do
        [ "$feature ${id%%/*}" = "$kind" ] && [ "$rule" != refused ] || continue
        attempt "$@"
        case $status in 2 | 3) verdict=no ;; *) verdict=yes; break ;; esac
    done < "$work/probes"
    echo $verdict
)

offered='' lacking=''
is_offered() {
    [ "$feature" != - ] || return 0
    kind="<$feature ${id%%/*}>"
    case $offered in *"$kind"*) return 0 ;; esac
    case $lacking in *"$kind"*) return 1 ;; esac
    verdict=$(probe "$@") || exit 2
    if [ "$verdict" = yes ]; then offered=$offered$kind; else lacking=$lacking$kind; return 1; fi
}

# Succeeds if the case passed, and otherwise prints why not.
judge() {
    [ "${timer:+$status}" != 124 ] || { echo "timed out after $limit s"; return 1; }
    set -- $hashes
    for name in $inputs; do
        "$work/judge" bytes 0 "$work/case/${name##*/}" "$1" > /dev/null ||
            { echo "the program changed $name, or this copy of the suite is damaged"; return 1; }
        shift
    done
    case $rule in
        refused) set -- ;;
        between) set -- $answer; set -- "$work/case/${1##*/}" "$work/case/${2##*/}" ;;
        *) set -- "$answer" ;;
    esac
    "$work/judge" "$rule" "$status" "$work/case/$output" "$@"
}

# Describes a failure, and keeps its files.
report() {
    kept=inkspec-failures/$id right=$work/case/expected.${output##*.}
    if [ -f "$suite/$expected" ]; then cat "$suite/$expected" > "$right"; fi
    if [ -f "$suite/$expected.xz" ]; then xz -dc "$suite/$expected.xz" > "$right"; fi
    printf 'FAILED %s\n  found    ' "$id"
    if [ "$rule" = pixels ] && [ -f "$right" ] && grep -q 'not the expected' "$work/found"; then
        "$work/judge" between 0 "$work/case/$output" "$right" "$right"
    else
        cat "$work/found"
    fi
    printf '  clause   %s\n  purpose  to catch %s\n' "$clause" "$catches"
    printed=$(tail -n 1 "$work/printed")
    [ -z "$printed" ] || printf '  printed  %s\n' "$printed"
    printf '  repeat   %s %s' "$*" "${id%%/*}"
    for name in $inputs $output; do printf ' %s' "$kept/${name##*/}"; done
    if [ "$options" = - ]; then echo; else printf ' %s\n' "$options"; fi
    mkdir -p "$kept" && rm -rf "$kept" && mv "$work/case" "$kept"
}

for glob in $globs; do
    while next_case; do matches "$glob" && continue 2; done < "$work/cases"
    stop "no case matches $glob; see the first column of cases.tsv"
done

cat "$suite/VERSION"
: > "$work/verdicts"
while next_case; do
    is_chosen || continue
    if ! is_offered "$@" || { attempt "$@"; [ "$status" = 3 ]; }; then
        verdict='not offered'
    else
        [ "$rule" != between ] || unpack $answer
        if judge > "$work/found"; then verdict=passed; else verdict=failed; report "$@"; fi
    fi
    printf '%s\t%s\t%s\t%s\t%s\n' "${id%%/*}" "$verdict" "$rule" "$feature" "$id" >> "$work/verdicts"
done < "$work/cases"

awk -F "$tab" '
    function tally(name,   i, text) {
        for (i = 1; i <= 3; i++)
            if (count[name, verdicts[i]])
                text = text (text ? ", " : "") count[name, verdicts[i]] " " verdicts[i]
        printf "%-10s %s\n", name, text ? text : "no cases"
    }
    function fail(reason) { print reason; exit 1 }
    BEGIN { split("passed,failed,not offered", verdicts, ",") }
    !seen[$1]++ { operations[++total] = $1 }
    { count[$1, $2]++; count["in all", $2]++ }
    $3 != "refused" { valid++; if ($2 == "passed") valid_passed++ }
    $2 == "not offered" && !declined[$1, $4]++ { kinds[++lines] = $1 SUBSEP $4; first[lines] = $5 }
    END {
        for (n = 1; n <= lines; n++) {
            more = declined[kinds[n]] - 1
            split(kinds[n], kind, SUBSEP)
            printf "NOT OFFERED %s%s%s\n", first[n], more ? " and " more " more" : "",
                kind[2] == "-" ? "" : ": the feature " kind[2]
        }
        for (n = 1; n <= total; n++) tally(operations[n])
        tally("in all")
        if (count["in all", "failed"]) exit 1
        if (!count["in all", "passed"]) fail("No case passed, so nothing is shown to conform.")
        if (valid && !valid_passed) fail("Only refusals passed, so nothing is shown to conform.")
    }
' "$work/verdicts"
