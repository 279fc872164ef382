/** Thrown in place of work that the budget cannot pay for, since that can come at any depth. The driver catches it. */
export class BudgetSpent {}

/** The one count of evaluations. A problem charges it before each piece of work. */
export class Budget {
  spent = 0;
  /** Held back for a measurement that the driver still owes. */
  reserved = 0;

  constructor(readonly limit: number) {}

  require(evaluations: number): void {
    if (!(this.spent + evaluations <= this.limit - this.reserved)) throw new BudgetSpent();
  }

  charge(evaluations: number): void {
    this.require(evaluations);
    this.spent += evaluations;
  }
}
