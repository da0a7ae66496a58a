autocmd BufRead,BufNewFile *.psdf setfiletype psdf
