# Circular binary segmentation with DNAcopy's defaults, for scripts/compare-dnacopy.js.
# Each argument is a file of "chain value" lines. Prints, for each, the seconds taken and every segment's last row.
suppressMessages(library(DNAcopy))
for (path in commandArgs(trailingOnly = TRUE)) {
  track <- read.table(path)
  probes <- CNA(track[[2]], track[[1]], seq_len(nrow(track)), data.type = "logratio", presorted = TRUE)
  for (smoothed in c(FALSE, TRUE)) {
    set.seed(1)
    seconds <- system.time(found <- segment(if (smoothed) smooth.CNA(probes) else probes, verbose = 0))[["elapsed"]]
    cat(seconds, cumsum(found$output$num.mark), "\n")
  }
}
