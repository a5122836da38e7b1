import {
  anyNumber,
  type CommandLine,
  numberOrWord,
  type Parser,
  pluginFlag,
  positiveNumber,
  runFlags,
  tableFlags,
  wholeNumber,
} from "../../runs/flags.ts";

function imageFlags(parser: Parser): Parser {
  return parser
    .option("--shape <HxW>", "with --matrix: x is an image of this height and width, row after row")
    .option("--views <n>", "with --shape: H is tomography, and its rows are n equal views in turn", wholeNumber(1))
    .option("--kspace <file>", "single-channel Cartesian k-space: .cfl, or any array file")
    .option("--mask <file>", "not zero where k-space was sampled (default: its zeros are the missing samples)")
    .option("--fft <kind>", "how k-space was made: centred, plain or shifted (default: by where its peak is)")
    .option("--fft-scale <scale>", "unitary, or none as in NumPy's fft2 (default: unitary)")
    .option("--sinogram <file>", "line integrals or counts, a view in each row")
    .option("--angles <degrees>", "the views' angles: a file, or a range such as 0:15:165")
    .option("--flat <file>", "what the detector reads with no object")
    .option("--dark <file>", "what the detector reads with no beam")
    .option("--clockwise", "the angles run clockwise (default: found for a fan)")
    .option("--no-clockwise", "they run anticlockwise")
    .option("--signed", "the image may be negative (default: found)")
    .option("--no-signed", "it may not")
    .option("--axis <bin>", "the bin of the rotation axis, from 0 (default: found, where the views allow)", anyNumber)
    .option("--size <pixels>", "the image's side (default: the bins, merged to at most 256)", wholeNumber(1))
    .option("--source-distance <length>", "for a fan: from the source to the axis", positiveNumber)
    .option("--detector-distance <length>", "for a fan: from the source to the detector", positiveNumber)
    .option("--bin-width <length>", "the width of a bin on the detector (default: 1)", positiveNumber)
    .option("--pixel-width <length>", "the width of a pixel (default: the image spans the detector)", positiveNumber);
}

export const recover: CommandLine = {
  position: 7,
  summary: "recover a signal or an image from your own measurements",
  examples: [
    "recover --matrix H.npy --measurements y.csv",
    "recover --matrix run.mat:A --measurements run.mat:b",
    "recover --kernel psf.csv --edge mirror --measurements scans.csv --column left right",
    "recover --kspace scan.cfl --mask mask.png",
    "recover --sinogram views.npy --angles 0:15:165",
    "recover --kernel shake.png --measurements blurred.png",
  ],
  addFlags(parser) {
    parser
      .option("--matrix <file>", "H: text, .npy, .npz, .mat, HDF5 or Matrix Market; FILE:VARIABLE names one of several")
      .option("--kernel <file>", "in place of --matrix, the taps of a convolution; FILE:COLUMN names one of a table")
      .option("--edge <rule>", "x beyond its ends, for --kernel: zero, open, mirror, nearest or wrap (default: learnt)")
      .option(
        "--origin <tap>",
        "the kernel's tap for no delay: from 0, or centre or causal; ROW,COLUMN for a picture (default: by its axis, or else centre)",
        numberOrWord,
      )
      .option("--levels <count>", "2 if x takes only two values, as a bar code does", numberOrWord)
      .option("--measurements <file>", "y; each column is a signal")
      .option("--column <name...>", "the columns of y, by name or number")
      .option(
        "--sigma <file>",
        "the noise's standard deviation for each measurement, as FILE or FILE:COLUMN, or one number",
      )
      .option("--solver <name>", "a solver (default: chosen for the matrix)")
      .option("--transpose", "the file holds the transpose of H; with --kernel, each signal of y runs along a row")
      .option("--no-transpose", "with --kernel: each signal of y runs down a column");
    tableFlags(pluginFlag(runFlags(imageFlags(parser))));
  },
  needs: {
    keys: ["measurements", "kspace", "sinogram"],
    usage:
      "recover needs --measurements FILE, and --matrix FILE or --kernel FILE; or --kspace FILE, or --sinogram FILE",
  },
};
