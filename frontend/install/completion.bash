# Bash completion for slent. It needs nothing from the bash-completion package.

_slent_words() {
  mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

# Claim names are compared as text and never expanded, for they come from the user's files.
_slent_claims() {
  local word name arguments=() i
  for ((i = 1; i < ${#COMP_WORDS[@]}; i++)); do
    word=${COMP_WORDS[i]/#\~\//$HOME/}
    if [[ $word == *.sl && -f $word ]]; then
      arguments+=("$word")
    elif [[ -d $word && ${COMP_WORDS[i - 1]} =~ ^(-I|--include-dir)$ ]]; then
      arguments+=(-I "$word")
    fi
  done
  while IFS= read -r name; do
    [[ $name == "$1"* ]] && COMPREPLY+=("${name//\'/\\\'}")
  done < <("${COMP_WORDS[0]}" --list "${arguments[@]}" 2>/dev/null </dev/null)
}

_slent_paths() {
  local path
  compopt -o filenames 2>/dev/null
  while IFS= read -r path; do
    [[ -d ${path/#\~\//$HOME/} || $path =~ $1 ]] && COMPREPLY+=("$path")
  done < <(compgen -f -- "$2")
}

_slent() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  # Bash splits --option=value into three words.
  if [[ $current == = ]]; then
    current=
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD - 2]}
  fi
  COMPREPLY=()
  case $previous in
  --engine) _slent_words "auto bsr cegqi manual" "$current" ;;
  --rhs-depth) _slent_words "full same" "$current" ;;
  --locations) _slent_words "infinite any" "$current" ;;
  --format) _slent_words "text table json junit html dot" "$current" ;;
  --emit) _slent_words "smt2" "$current" ;;
  --color) _slent_words "auto always never" "$current" ;;
  --only) _slent_claims "$current" ;;
  --include-dir | -I) _slent_paths '^$' "$current" ;;
  --output | -o) _slent_paths . "$current" ;;
  --depth | --timeout | --memory | --jobs | -j) ;;
  *)
    if [[ $current == -* ]]; then
      _slent_words "--depth --timeout --memory --engine --rhs-depth --locations --require-proof
        --only --list --jobs --include-dir --format --output --proof --models --stats --emit
        --color --verbose --help --version" "$current"
    else
      _slent_paths '\.(sl|smt2)$' "$current"
    fi
    ;;
  esac
  return 0
}

complete -F _slent slent
