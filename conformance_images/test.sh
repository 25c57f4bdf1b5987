#!/bin/sh
# Run the cases of this folder on a program. Exit with 0 if it conforms, with 1 if it does not, and
# with 2 if that could not be found out. It needs a POSIX system, xz and a C compiler.
# README.md says more.
usage='usage: sh test.sh [OPTION]... PROGRAM [ARGUMENT]...
  --quick                leave out the page-sized cases
  --only GLOB            run only cases like "glf/*"; may be repeated
  --require OPERATION    fail if it is not offered; may be repeated
  --known-failures FILE  the ids of cases that are expected to fail
  -x, --fail-fast        stop at the first failure'
set -fu
suite=$(dirname "$0")
tab=$(printf '\t')

stop() { printf '%s\n' "$*" >&2; exit 2; }
no_room() { stop "there is no room to work in ${TMPDIR:-/tmp}; set TMPDIR to another folder"; }

# ---- The command line. ----

quick='' globs='' required='' known='' fail_fast=''
while [ $# -gt 0 ]; do
    case $1 in --only | --require | --known-failures) [ -n "${2:-}" ] || stop "$usage" ;; esac
    case $1 in
        --quick) quick=yes ;;
        --only) globs="$globs $2"; shift ;;
        --require) required="$required $2"; shift ;;
        --known-failures)
            [ -f "$2" ] && [ -r "$2" ] || stop "$2 cannot be read; check its path"
            # Ids are ASCII. Without the other bytes, a byte-order mark or UTF-16 does no harm.
            known=$(LC_ALL=C tr -d '\000\200-\377' < "$2" | tr '\r' '\n' | sed 's/#.*//')
            shift ;;
        -x | --fail-fast) fail_fast=yes ;;
        -h | --help) printf '%s\n' "$usage"; exit 0 ;;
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

# Whether one of these globs matches the case's id. An operation's name matches all its cases.
matches() {
    for pattern; do
        case $id in $pattern | "$pattern"/*) return 0 ;; esac
    done
    return 1
}

# Whether the first word is one of the others.
is_among() {
    wanted=$1
    shift
    case " $* " in *" $wanted "*) return 0 ;; *) return 1 ;; esac
}

ids=$(sed 1d "$suite/cases.tsv" | cut -f 1)
operations=$(printf '%s\n' "$ids" | cut -d / -f 1 | uniq)
has_a_case() {
    for id in $ids; do matches "$1" && return 0; done
    return 1
}
for glob in $globs; do
    has_a_case "$glob" || stop "no case matches $glob; see the first column of cases.tsv"
done
for name in $required; do
    is_among "$name" $operations || stop "--require $name names no operation here; see cases.tsv"
done
for glob in $known; do # The list may be for more cases than this folder has.
    has_a_case "$glob" || printf 'No case here matches the known failure %s.\n' "$glob" >&2
done

# ---- One case. ----

work=${TMPDIR:-/tmp}/inkspec-test-$$ running=''
mkdir -m 700 "$work" || no_room
trap 'rm -rf "$work"' EXIT
trap '[ -z "$running" ] || kill "$running"; exit 130' HUP INT TERM
${CC:-cc} ${CFLAGS:--O2} -o "$work/judge" "$suite/judge.c" || stop "judge.c was not compiled; set CC"
timer=''
if timeout -k 1 9 true 2> /dev/null; then timer='timeout -k 1'; fi
[ -n "$timer" ] || echo "There is no timeout command, so no case has a time limit." >&2

# Reads the next case into the variables that the first line of cases.tsv names.
next_case() {
    IFS=$tab read -r id size feature rule inputs hashes output options expected answer clause \
        catches && operation=${id%%/*}
}

# Prints a file of the suite, uncompressed.
plain() {
    if [ -f "$suite/$1" ]; then cat "$suite/$1"; else xz -dc "$suite/$1.xz"; fi
}

# Puts plain copies of these files in the case's folder.
unpack() {
    for name; do
        plain "$name" > "$work/case/${name##*/}" ||
            stop "$name cannot be unpacked; make room in $work, install xz, or export again"
    done
}

# Runs the program on the case, in a new folder, and sets `status`.
attempt() {
    # Were the log made only with the call, the shell's 2 for a full disk would pass for a refusal.
    rm -rf "$work/case" && mkdir "$work/case" && true > "$work/printed" || no_room
    unpack $inputs
    set -- "$@" "$operation"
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
probe() {
    grep "^$operation/[^$tab]*${tab}small$tab$feature$tab" "$suite/cases.tsv" | {
        verdict=yes
        while next_case; do
            [ "$rule" != refused ] || continue
            attempt "$@"
            case $status in 2 | 3) verdict=no ;; *) verdict=yes; break ;; esac
        done
        echo $verdict
    }
}

offered='' lacking=''
is_offered() {
    [ "$feature" != - ] || return 0
    kind=$operation/$feature
    is_among "$kind" $offered && return 0
    is_among "$kind" $lacking && return 1
    verdict=$(probe "$@") || exit 2
    if [ "$verdict" = yes ]; then offered="$offered $kind"; return 0; fi
    lacking="$lacking $kind"
    return 1
}

# Whether --require asks for the case. A feature that is a whole operation ends that one's name.
is_required() {
    is_among "$operation" $required || return 1
    case $feature:$operation in -:* | *:*"$feature") return 0 ;; *) return 1 ;; esac
}

# Whether a listed case must fail. A glob may be older than the cases of later editions.
must_fail() {
    is_among "$id" $known ||
        ! grep -F "{\"id\": \"$id\"," "$suite/manifest.json" | grep -qv '"edition": 1,'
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
    why=$("$work/judge" "$rule" "$status" "$work/case/$output" "$@") && return 0
    # A hash cannot tell which pixel is wrong, but the expected image can.
    right=$work/case/expected.${output##*.} where=''
    if [ -f "$suite/$expected" ] || [ -f "$suite/$expected.xz" ]; then
        plain "$expected" > "$right" && [ "$rule" = pixels ] &&
            where=$("$work/judge" between "$status" "$work/case/$output" "$right" "$right")
    fi
    printf '%s\n' "${where:-$why}"
    return 1
}

# Prints each word after a space, and quoted if a shell needs that.
quote() {
    for word; do
        case $word in
            '' | *[!A-Za-z0-9_@%+=:,./-]*)
                printf " '%s'" "$(printf '%s\n' "$word" | sed "s/'/'\\\\''/g")" ;;
            *) printf ' %s' "$word" ;;
        esac
    done
}

# Describes a failure, and keeps its files.
report() {
    kept=inkspec-failures/$id spec=$suite/spec.md printed=$(tail -n 1 "$work/printed")
    [ -f "$spec" ] || spec=docs/spec.md
    printf 'FAILED %s\n  found    %s\n' "$id" "$found"
    printf '  clause   %s of %s\n  purpose  to catch %s\n' "$clause" "$spec" "$catches"
    [ -z "$printed" ] || printf '  printed  %s\n' "$printed"
    right=expected.${output##*.}
    [ ! -f "$work/case/$right" ] || printf '  expected %s\n' "$kept/$right"
    set -- "$@" "$operation"
    for name in $inputs $output; do set -- "$@" "$kept/${name##*/}"; done
    [ "$options" = - ] || set -- "$@" $options
    printf '  repeat  %s\n' "$(quote "$@")"
    mkdir -p "$kept" && rm -rf "$kept" && mv "$work/case" "$kept"
}

# Runs the case and sets `verdict`. Fails if that verdict fails the run.
run_case() {
    if ! is_offered "$@" || { attempt "$@"; [ "$status" = 3 ]; }; then
        verdict='not offered'
        ! is_required
        return
    fi
    [ "$rule" != between ] || unpack $answer
    if found=$(judge); then
        verdict=passed
        matches $known && must_fail || return 0
        verdict='unexpected pass'
        printf 'UNEXPECTED PASS %s\n  Take it off the list of known failures.\n' "$id"
    else
        verdict='known failure'
        matches $known && return 0
        verdict=failed
        report "$@"
    fi
    return 1
}

# ---- All the cases, and their totals. ----

cat "$suite/VERSION"
true > "$work/verdicts" || no_room
chosen=0 bad=0 stopped=0
{
    next_case # the names of the columns
    while [ $stopped = 0 ] && next_case; do
        [ "$quick$size" != yeslarge ] && matches ${globs:-*} || continue
        chosen=$((chosen + 1))
        run_case "$@" || { bad=1; [ -z "$fail_fast" ] || stopped=1; }
        if is_required; then need=required; else need=optional; fi
        printf '%s\t%s\t%s\t%s\t%s\t%s\n' "$operation" "$verdict" "$rule" "$feature" "$id" $need \
            >> "$work/verdicts" || no_room
    done
} < "$suite/cases.tsv"

# The awk of macOS and the BSDs takes no bare comparison among the arguments of print or printf.
awk -F "$tab" -v chosen=$chosen -v bad=$bad -v stopped=$stopped -v required="$required" '
    function note(text) { print text | "cat >&2" }
    function tally(name,   i, text) {
        for (i = 1; i <= 5; i++)
            if (count[name, verdicts[i]])
                text = text (text ? ", " : "") count[name, verdicts[i]] " " verdicts[i]
        printf "%-10s %s\n", name, (text ? text : "no cases")
    }
    BEGIN { split("passed,failed,not offered,known failure,unexpected pass", verdicts, ",") }
    NF != 6 { next }
    !seen[$1]++ { operations[++total] = $1 }
    { recorded++; count[$1, $2]++; count["in all", $2]++ }
    $3 != "refused" { valid++; of_valid[$2]++ }
    $6 == "required" { asked[$1]++; if ($2 == "not offered") lacking[$1]++ }
    $2 == "not offered" && !declined[$1, $4]++ { kinds[++lines] = $1 SUBSEP $4; first[lines] = $5 }
    END {
        if (recorded != chosen) {
            note((recorded + 0) " verdicts were recorded for " chosen " cases; is the disk full?")
            exit 2
        }
        for (n = 1; n <= lines; n++) {
            more = declined[kinds[n]] - 1
            split(kinds[n], kind, SUBSEP)
            feature = kind[2] == "-" ? "" : ": the feature " kind[2]
            print "NOT OFFERED " first[n] (more ? " and " more " more" : "") feature
        }
        for (n = 1; n <= split(required, names, " "); n++)
            if (!stopped && !asked[names[n]]++)
                print "NOT CHECKED " names[n] ": no required case was chosen"
        for (n = 1; n <= total; n++) tally(operations[n])
        tally("in all")
        for (n = 1; n <= total; n++)
            if (more = lacking[operations[n]])
                print operations[n] " is required, but is not offered in " more " of its cases."
        if (stopped) print "The run stopped at its first failure."
        if (bad) exit 1
        if (!count["in all", "passed"]) {
            print "No case passed, so nothing is shown to conform."
            exit 1
        }
        if (!of_valid["passed"])
            print "Only refusals passed, as they would for a program that refuses everything."
        if (valid && valid == of_valid["not offered"]) exit 1
    }
' "$work/verdicts"
