_mpidl_instrument() {
	local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} choices=
	# Bash splits --flag=value into three words.
	if [[ $word == = ]]; then
		word=
	elif [[ $flag == = ]]; then
		flag=${COMP_WORDS[COMP_CWORD - 2]}
	fi
	case $flag in
{{- range .}}{{if choices .}}
	{{join .Names "|"}}) choices='{{choices .}}' ;;
{{- end}}{{end}}
	*) [[ $word == -* ]] && choices='{{range .}}{{join .Names " "}} {{end}}' ;;
	esac
	# With no reply, the shell completes file names.
	COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _mpidl_instrument mpidl-instrument
