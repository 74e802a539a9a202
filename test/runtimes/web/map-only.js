import { HashMap } from "keywise";

globalThis.grid = new HashMap([[[3, 4], "tree"]]);
