import { backOffMs, pause } from '#base';
import { isOutage, recordOmissions, type Bus, type Omission } from '#bus';

/** Records the problems of jobs that were used when their transaction had already gone. */
export class LateProblems {
  private readonly waiting: Omission[] = [];
  private saving: Promise<void> | null = null;

  constructor(
    private readonly bus: Bus,
    private readonly stopping: AbortSignal,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  add(problem: Omission): void {
    this.waiting.push(problem);
    this.saving ??= this.save();
  }

  /** Resolves once nothing is left to record. */
  async settled(): Promise<void> {
    await this.saving;
  }

  private async save(): Promise<void> {
    for (let failures = 0; this.waiting.length > 0;) {
      const problems = this.waiting.slice(0, 1000);
      try {
        await this.bus.db.transaction((sql) => recordOmissions(sql, problems));
      } catch (error) {
        if (isOutage(error) && !this.stopping.aborted) {
          await pause(backOffMs(failures++, 50, 3000), this.stopping);
          continue;
        }
        this.onFailure(error);
      }
      this.waiting.splice(0, problems.length);
    }
    this.saving = null;
  }
}
