# Fish completion for metaferry.

# Prints each format and each of its variants. With "writable", only those.
function __metaferry_formats -a wanted
    command metaferry formats 2>/dev/null | awk -v wanted="$wanted" '
        NR == 1 { variants_at = index($0, "Variants"); next }
        NF == 0 { exit }
        /:$/ { next }
        wanted == "writable" && /read only/ { next }
        {
            print $1
            count = split(substr($0, variants_at), variants, " ")
            for (i = 1; i <= count; i++) print $1 ":" variants[i]
        }'
end

function __metaferry_command -a name description
    complete -c metaferry -n __fish_use_subcommand -f -a $name -d $description
end

# The first argument names the commands that take the option.
function __metaferry_option
    complete -c metaferry -n "__fish_seen_subcommand_from $argv[1]" $argv[2..-1]
end

__metaferry_command identify 'Say what each file is, and on what evidence'
__metaferry_command list 'Show the entries'
__metaferry_command convert 'Convert from any format to any other'
__metaferry_command extract 'Unpack to plain files with JSON sidecars'
__metaferry_command cat 'Write files of a container to standard output'
__metaferry_command normalize 'Turn a mixed collection into one uniform tree'
__metaferry_command verify 'Check checksums, sidecar hashes, a normalised tree or a bag'
__metaferry_command diff 'Show what differs, field by field'
__metaferry_command formats 'List every format and what it can hold'
complete -c metaferry -n __fish_use_subcommand -l version -d 'Show the version'
complete -c metaferry -s h -l help -d 'Show help'

set -l converting 'convert extract'
set -l writing "$converting normalize"
set -l reading "list cat verify diff $writing"
set -l every "identify formats $reading"

__metaferry_option $writing -s t -l to -x -a '(__metaferry_formats writable)' -d 'The format to write'
__metaferry_option "list cat verify diff $converting" -s f -l from -x -a '(__metaferry_formats)' -d 'Skip detection'
__metaferry_option $writing -l sidecar -x -a 'auto always never' -d 'When to write sidecars'
__metaferry_option $reading -l ignore-sidecar -d 'Do not read sidecars'
__metaferry_option $converting -l strict -d 'Refuse if the target alone would lose a field'
__metaferry_option $writing -s n -l dry-run -d 'Report without writing'
__metaferry_option "list $converting" -l set -x -d 'Edit every file: FIELD=VALUE'
__metaferry_option "list diff $converting" -l only -x -d 'Take only the entries that match'
__metaferry_option $reading -l unwrap -d 'Open containers inside containers'
__metaferry_option cat -l resource -d 'Write the resource fork'
__metaferry_option "cat $converting" -l text -a 'cr lf crlf' -d 'Convert the line ends of text files'
__metaferry_option $reading -l charset -x -a 'ascii macroman riscos cp437 utf-8 japanese' -d 'The character set of stored names'
__metaferry_option $reading -l zone -x -d 'The time zone to assume'
__metaferry_option "list $writing" -l salvage -d 'Save what can be saved of damaged input'
__metaferry_option convert -l volume-size -x -d 'The size of a disk, or of each GetBack volume'
__metaferry_option normalize -l bag -d 'Make a BagIt bag'
__metaferry_option normalize -l shard -x -d 'Do share K of N'
__metaferry_option "cat $writing" -l force -d 'Replace what exists'
__metaferry_option $writing -l sync -d 'Finish only when the output is on the disk'
__metaferry_option $reading -l max-size -x -d 'Limit what one input expands to'
__metaferry_option $reading -l max-entries -x -d 'Limit the entries of one input'
__metaferry_option $reading -l max-depth -x -d 'Limit containers within containers'
__metaferry_option $reading -l max-path-depth -x -d 'Limit the components of a path'
__metaferry_option $reading -l max-sidecar-size -x -d 'Limit the size of a sidecar'
__metaferry_option $every -l plugin -r -d 'Load more formats from a shared object'
__metaferry_option "identify formats list verify diff $writing" -l json -d 'Print the result as JSON'
__metaferry_option $every -s j -l jobs -x -d 'Threads to use'
__metaferry_option $every -s q -l quiet -d 'Say nothing but errors'
__metaferry_option $every -s v -l verbose -d 'Show every note, loss and detail'

functions -e __metaferry_command __metaferry_option
