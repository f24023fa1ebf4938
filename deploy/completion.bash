# shellcheck shell=bash
# Completion for our programs. The words come from their own --help, so they can't fall out of step.

_sterild_complete() {
  local current=${COMP_WORDS[COMP_CWORD]} command=("${COMP_WORDS[0]}") help word words
  help=$("${command[@]}" --help)
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ $word != -* && $help == *$'\n  '"$word "* ]] || continue
    command+=("$word")
    help=$("${command[@]}" --help)
  done

  if [[ $current == -* ]]; then
    words=$(grep -oE -- '--[a-z-]+' <<< "$help")
  elif [[ ${COMP_WORDS[COMP_CWORD - 1]} == start && ${#command[@]} == 2 ]]; then
    words=$("${command[0]}" programs 2> /dev/null | sed 's/  .*//')
  else
    words=$(sed -nE -e 's/^  ([a-z]+) .*/\1/p' -e 's/.*\{([a-z,]+)\}.*/\1/p' <<< "$help" | tr , '\n')
  fi
  # Not compgen, which would expand a program's name as shell code.
  COMPREPLY=()
  while read -r word; do
    [[ -z $word || $word != "$current"* ]] || COMPREPLY+=("$(printf %q "$word")")
  done <<< "$words"
}

complete -o default -F _sterild_complete sterild sterilctl sterild-gateway
