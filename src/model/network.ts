/** A hidden layer gives tanh(weights·input + intercepts), and the output layer the same without tanh. */
export interface Layer {
  /** Units × inputs, row-major. */
  weights: Float64Array;
  /** One for each unit. */
  intercepts: Float64Array;
}
