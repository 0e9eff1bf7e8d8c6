# Lets `exactm verify` test the R package mtest. It needs mtest and jsonlite.
#
#   exactm verify --adapter mtest
#
# For another implementation in R, change the library and `answer`, and run
#
#   exactm verify -- Rscript adapter.R

library(mtest)

answer <- function(table, alternative) {
  # `table` is a matrix with the outcomes in rows and the groups in columns.
  if (isTRUE(prod(choose(colSums(table) + nrow(table) - 1, nrow(table) - 1)) > 5e6)) {
    return(list(skip = "more than 5 million tables"))
  }
  pvalue <- switch(alternative,
    "two-sided" = m.test(table),
    "less" = os.m.test(table),
    "greater" = os.m.test(table[, rev(seq_len(ncol(table)))]),
    stop("unknown alternative")
  )
  list(pvalue = sprintf("%.17g", pvalue)) # jsonlite would round a number
}

input <- file("stdin", "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  request <- jsonlite::fromJSON(line)
  reply <- tryCatch(
    answer(request$table, request$alternative),
    error = function(e) list(error = conditionMessage(e))
  )
  cat(jsonlite::toJSON(c(list(id = request$id), reply), auto_unbox = TRUE), "\n", sep = "")
  flush(stdout())
}
