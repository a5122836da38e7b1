/** The shapes that mark a series in a figure. */
export type Marker =
  | "circle"
  | "square"
  | "diamond"
  | "cross"
  | "stroke"
  | "triangle-up"
  | "triangle-down"
  | "triangle-left"
  | "triangle-right"
  | "star"
  | "saltire"
  | "hourglass";

/** How a solver or a matrix is drawn. Take colours from the colour-blind-safe sets of Okabe and Ito, and of Paul Tol. */
export interface SeriesStyle {
  colour: string;
  marker: Marker;
}
