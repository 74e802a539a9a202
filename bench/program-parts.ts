// What all the versions of the whole programs share.

import type { Flight } from "../examples/flight-data.js";
import { scramble } from "./data.js";

export type Cell = [x: number, y: number];
export type Trip = Pick<Flight, "origin" | "destination"> & { distance: number };

export const STEPS: Cell[] = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];
export const NEIGHBOURS: Cell[] = [...STEPS, [1, 1], [1, -1], [-1, 1], [-1, -1]];
export const GENERATIONS = 40;

export function isOpen(x: number, y: number, side: number): boolean {
  return x >= 0 && y >= 0 && x < side && y < side && (x + y < 4 || (scramble(x * side + y) & 3) !== 0);
}
