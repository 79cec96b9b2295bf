# Bash completion for heapboard-cli. Commands, options and machines come from its own help.
_heapboard_cli() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices
    if [[ $previous == --machine || $previous == -m ]]; then
        choices=$(LC_ALL=C "$1" --help | sed -n '/^Machines/,$s/^  \([^ ]*\) .*/\1/p')
    elif [[ $previous == --theme ]]; then
        choices='light dark mono'
    elif [[ $previous == --view ]]; then
        choices='memory graph answer chart holes leaks pins lifetimes callers'
    elif [[ ${COMP_WORDS[1]} == export && ($previous == -o || $previous == --output) &&
        $word =~ ^([^~\ ]*[^./\ ])\.[a-z]*$ ]]; then
        choices=$(printf '%s ' "${BASH_REMATCH[1]}".{png,svg,pdf,md,tex,csv,html})
    elif ((COMP_CWORD == 1)); then
        choices=$(LC_ALL=C "$1" --help | sed -n '/^Machines/q; s/^  \([^ ]*\) .*/\1/p')
    elif [[ $word == -* ]]; then
        choices=$(LC_ALL=C "$1" "${COMP_WORDS[1]}" --help | grep -oE -- ' --[a-z-]+')
    else
        return
    fi
    local choice
    while read -r choice; do
        [[ $choice == "$word"* ]] && COMPREPLY+=("$choice")
    done < <(tr -s ' ' '\n' <<<"$choices")
}
complete -o default -F _heapboard_cli heapboard-cli
