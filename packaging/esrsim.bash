# Bash completion for esrsim. Commands, options and keys come from the program itself.
_esrsim() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices=
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$1" --help | awk '/^  [a-z]/ { print $1 }')"
  elif [[ $before == --set ]]; then
    compopt -o nospace 2>/dev/null
    choices=$("$1" keys | awk -F '[][` ]+' '/^## / { section = $2 } /^\| `/ { print section "." $2 "=" }')
  elif [[ $word == -* ]]; then
    choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | awk '/^  --/ { print $1 }')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _esrsim esrsim
