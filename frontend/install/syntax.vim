" Vim syntax file for slent's .sl language.
if exists('b:current_syntax')
  finish
endif
scriptencoding utf-8

syntax iskeyword @,48-57,_,',192-255

syntax keyword slentInclude include
syntax keyword slentDefinition const struct pred proc on
syntax keyword slentClaim lemma refute sat unsat
syntax keyword slentQuantifier exists forall
syntax match slentQuantifier /[∃∀]/
syntax keyword slentCommand dispose assert wp
syntax keyword slentType int
syntax keyword slentConstant emp true false nil null _
syntax match slentNumber /\<\d\+/
syntax match slentString /"[^"]*"/
syntax match slentCall /\<\K\k*\ze\%(\[[^]]*\]\)\?[({]/

" Of two matches at one place the later wins, so the longer signs come last.
syntax match slentOperator /[-+*∗&!~¬=<>≠≤≥∧∨⇒↦]\|\/\\\|\\\/\|||\||->\|:=/
syntax match slentEntails /|=\||->\@!\|<=>\|[⊨⊢⇔]/

syntax keyword slentTodo TODO FIXME XXX contained
syntax match slentComment /\%(\/\/\|#\).*/ contains=slentTodo,@Spell
syntax region slentComment start=/\/\*/ end=/\*\// contains=slentTodo,@Spell
syntax sync ccomment slentComment

highlight default link slentInclude Include
highlight default link slentDefinition Structure
highlight default link slentClaim Statement
highlight default link slentQuantifier Keyword
highlight default link slentCommand Keyword
highlight default link slentType Type
highlight default link slentConstant Constant
highlight default link slentNumber Number
highlight default link slentString String
highlight default link slentCall Function
highlight default link slentOperator Operator
highlight default link slentEntails Special
highlight default link slentTodo Todo
highlight default link slentComment Comment

let b:current_syntax = 'slent'
