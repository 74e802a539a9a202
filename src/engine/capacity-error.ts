/** Thrown when a collection cannot get the memory to grow. It still holds every key that it held before. */
export class CapacityError extends RangeError {
  override name: string = "CapacityError";
}
