# Bash completion for metaferry.

# Prints the id of each format and each of its variants. With "writable", only those.
_metaferry_formats() {
    "$1" formats 2>/dev/null | awk -v wanted="${2-}" '
        NR == 1 { variants_at = index($0, "Variants"); next }
        NF == 0 { exit }
        /:$/ { next }
        wanted == "writable" && /read only/ { next }
        {
            print $1
            count = split(substr($0, variants_at), variants, " ")
            for (i = 1; i <= count; i++) print $1 ":" variants[i]
        }'
}

_metaferry_options() {
    local every='--plugin --json --jobs --quiet --verbose --help'
    local reading="--ignore-sidecar --unwrap --charset --zone --max-size --max-entries --max-depth
        --max-path-depth --max-sidecar-size $every"
    local writing="--sidecar --dry-run --salvage --force --sync $reading"
    case $1 in
    identify | formats) echo "$every" ;;
    list) echo "--from --set --only --salvage $reading" ;;
    convert) echo "--to --from --strict --set --only --text --volume-size $writing" ;;
    cat) echo "--from --resource --text --force ${reading/--json/}" ;;
    extract) echo "--to --from --strict --set --only --text $writing" ;;
    normalize | normalise) echo "--to --bag --shard $writing" ;;
    verify) echo "--from $reading" ;;
    diff) echo "--from --only $reading" ;;
    esac
}

_metaferry() {
    local commands='identify list convert extract cat normalize verify diff formats'
    local line=${COMP_LINE:0:COMP_POINT} words choices
    # COMP_WORDS is split at "=" and ":" too, which occur inside values.
    read -ra words <<<"$line"
    [[ $line != *[[:space:]] ]] || words+=('')
    local current=${words[${#words[@]} - 1]} option=${words[${#words[@]} - 2]}
    if [[ $current == --*=* ]]; then
        option=${current%%=*} current=${current#*=}
    elif [[ $option == --text ]]; then
        option=
    fi

    COMPREPLY=()
    case $option in
    --to | -t) choices=$(_metaferry_formats "$1" writable) ;;
    --from | -f) choices=$(_metaferry_formats "$1") ;;
    --sidecar) choices='auto always never' ;;
    --text) choices='cr lf crlf' ;;
    --charset) choices='ascii macroman riscos cp437 utf-8 japanese' ;;
    help) choices=$commands ;;
    *)
        if ((${#words[@]} == 2)); then
            choices="$commands help --help --version"
        elif [[ $current == -* ]]; then
            choices=$(_metaferry_options "${words[1]}")
        else
            return
        fi
        ;;
    esac
    read -ra COMPREPLY -d '' < <(compgen -W "$choices" -- "$current")
    if [[ $current == *:* && $COMP_WORDBREAKS == *:* ]]; then
        COMPREPLY=("${COMPREPLY[@]#*:}")
    fi
}

complete -o default -F _metaferry metaferry
