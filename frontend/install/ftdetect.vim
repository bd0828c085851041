" Vim takes .sl for S-Lang, so this overrides rather than uses :setfiletype.
autocmd BufRead,BufNewFile *.sl setlocal filetype=slent
