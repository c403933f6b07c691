import * as vscode from "vscode";
import { gaveUp, messageOf } from "../server";

/** Keeps an answer up to date with one request at a time. What changes meanwhile is asked for next. */
export class Latest<T> {
  private asking: vscode.CancellationTokenSource | undefined;
  private isStale = false;

  constructor(
    private readonly ask: (token: vscode.CancellationToken) => Promise<T>,
    private readonly show: (answer: T | { problem: string }) => void,
  ) {}

  cancel(): void {
    this.isStale = false;
    this.asking?.cancel();
  }

  async refresh(): Promise<void> {
    this.isStale = true;
    while (this.isStale && !this.asking) {
      this.isStale = false;
      const { token } = (this.asking = new vscode.CancellationTokenSource());
      const answer = await this.ask(token).catch((error) => (gaveUp(error) ? null : { problem: messageOf(error) }));
      this.asking = undefined;
      if (answer && !token.isCancellationRequested) this.show(answer);
    }
  }
}
