/** What each label in the bundled configs stands for. A label names a solver with certain options. */
export const BUNDLED_LABELS: Readonly<Record<string, string>> = {
  "tvamp-paper":
    "tvamp-condat as the paper's authors ran it: it picks each threshold by its error against the true signal",
  "tvamp-paper-flsa": "tvamp-paper with the FLSA prox, which takes the same steps more slowly",
  "tvamp-script": "tvamp-condat with the damping and the Onsager term of the authors' script for Figure 13",
  "ssamp-oracle-3": "ssamp-oracle told that jumps have a deviation of 3 when it is 1, as in the authors' scripts",
  "efla-fast": "efla with the weight that reaches the target soonest, in place of the paper's",
  "tv-cp-fast": "tv-cp with the weight that reaches the target soonest, in place of the paper's",
  "tv-isotropic": "tv-cp with isotropic total variation, for images",
};
