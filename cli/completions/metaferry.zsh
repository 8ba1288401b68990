#compdef metaferry

# Offers each format and each of its variants. With "writable", only those.
_metaferry_formats() {
    local -a formats
    formats=(${(f)"$(command metaferry formats 2>/dev/null | awk -v wanted=$1 '
        NR == 1 { variants_at = index($0, "Variants"); next }
        NF == 0 { exit }
        /:$/ { next }
        wanted == "writable" && /read only/ { next }
        {
            print $1
            count = split(substr($0, variants_at), variants, " ")
            for (i = 1; i <= count; i++) print $1 ":" variants[i]
        }')"})
    compadd -a formats
}

_metaferry() {
    local -a commands every reading writing editing to from only salvage options
    commands=(
        'identify:say what each file is, and on what evidence'
        "list:show the entries, in their platform's own terms"
        'convert:convert from any format to any other'
        'extract:unpack to plain files with JSON sidecars'
        'cat:write files of a container to standard output'
        'normalize:turn a whole mixed collection into one uniform tree'
        'verify:check checksums, sidecar hashes, a normalised tree or a bag'
        'diff:show what differs, field by field'
        'formats:list every format and what it can hold'
    )
    if ((CURRENT == 2)) || [[ $words[2] == help ]]; then
        _describe command commands
        [[ $PREFIX != -* ]] || compadd -- --help --version
        return
    fi

    every=(
        '*--plugin=[load more formats from a shared object]:file:_files'
        '--json[print the result as JSON]'
        {-j+,--jobs=}'[threads to use]:number: '
        {-q,--quiet}'[say nothing but errors]'
        {-v,--verbose}'[show every note, loss and detail]'
        {-h,--help}'[show help]'
    )
    reading=(
        '--ignore-sidecar[do not read sidecars]'
        '--unwrap[open containers inside containers]'
        '--charset=[the character set of stored names]:name:(ascii macroman riscos cp437 utf-8 japanese)'
        '--zone=[the time zone to assume]:zone:_time_zone'
        '--max-size=[limit what one input expands to]:bytes: '
        '--max-entries=[limit the entries of one input]:number: '
        '--max-depth=[limit containers within containers]:number: '
        '--max-path-depth=[limit the components of a path]:number: '
        '--max-sidecar-size=[limit the size of a sidecar]:bytes: '
        $every
    )
    to=({-t+,--to=}'[the format to write]:format:{_metaferry_formats writable}')
    from=({-f+,--from=}'[skip detection]:format:{_metaferry_formats any}')
    only=('*--only=[take only the entries that match]:glob: ')
    salvage=('--salvage[save what can be saved of damaged input]')
    editing=('*--set=[edit every file]:field=value: ' $only $from)
    writing=(
        '--sidecar=[when to write sidecars]:when:(auto always never)'
        {-n,--dry-run}'[report without writing]'
        '--force[replace what exists]'
        '--sync[finish only when the output is on the disk]'
        $salvage $reading
    )

    case $words[2] in
    identify | formats) options=($every) ;;
    list) options=($editing $salvage $reading) ;;
    convert)
        options=('--volume-size=[the size of a disk, or of each GetBack volume]:bytes: ')
        ;&
    extract)
        options+=(
            '--strict[refuse if the target alone would lose a field]'
            '--text=-[convert the line ends of text files]::line end:(cr lf crlf)'
            $to $editing $writing
        )
        ;;
    normalize | normalise)
        options=($to '--bag[make a BagIt bag]' '--shard=[do share K of N]:K/N: ' $writing)
        ;;
    cat)
        options=(
            '--resource[write the resource fork]'
            '--text[write it as text for this computer]'
            '--force[send any bytes to a terminal]'
            $from ${reading:#--json*}
        )
        ;;
    verify) options=($from $reading) ;;
    diff) options=($from $only $reading) ;;
    esac
    shift words
    ((CURRENT--))
    _arguments -s -S $options '*:file:_files'
}

_metaferry "$@"
