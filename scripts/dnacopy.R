# Circular binary segmentation with DNAcopy, for scripts/compare-dnacopy.js.
# The first argument is "plain", "smoothed", or the undo.SD with which to prune the smoothed segmentation. Each other is
# a file of "chain value" lines. Prints, for each, the seconds taken and every segment's last row.
suppressMessages(library(DNAcopy))
arguments <- commandArgs(trailingOnly = TRUE)
method <- arguments[1]
undo <- if (method %in% c("plain", "smoothed")) list() else list(undo.splits = "sdundo", undo.SD = as.numeric(method))
for (path in arguments[-1]) {
  track <- read.table(path)
  probes <- CNA(track[[2]], track[[1]], seq_len(nrow(track)), data.type = "logratio", presorted = TRUE)
  set.seed(1)
  seconds <- system.time({
    if (method != "plain") probes <- smooth.CNA(probes)
    found <- do.call(segment, c(list(probes, verbose = 0), undo))
  })[["elapsed"]]
  cat(seconds, cumsum(found$output$num.mark), "\n")
}
