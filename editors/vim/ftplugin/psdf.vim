if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

" The indentation is that of `psdf fmt`.
setlocal expandtab shiftwidth=4 softtabstop=4
setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s
let b:undo_ftplugin = 'setlocal expandtab< shiftwidth< softtabstop< comments< commentstring<'
