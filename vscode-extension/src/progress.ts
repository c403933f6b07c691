// The client library puts progress in the status bar, where its Cancel button is hard to find.
import * as vscode from "vscode";
import type { Server } from "./server";

interface Bar {
  report?: (message?: string) => void;
  end?: () => void;
}

export function showProgressInNotifications(server: Server): void {
  const bars = new Map<string | number, Bar>();
  server.onDidChange(() => server.phase === "running" || bars.forEach((bar) => bar.end?.()));
  server.middleware.handleWorkDoneProgress = (token, params, next) => {
    if (params.kind === "report") return bars.get(token)?.report?.(params.message);
    if (params.kind === "end") {
      bars.get(token)?.end?.();
      return next(token, params);
    }
    const bar: Bar = {};
    const ended = new Promise<void>((resolve) => (bar.end = resolve)).finally(() => bars.delete(token));
    bars.set(token, bar);
    const options = { location: vscode.ProgressLocation.Notification, title: params.title, cancellable: true };
    void vscode.window.withProgress(options, (progress, cancellation) => {
      bar.report = (message) => progress.report({ message });
      cancellation.onCancellationRequested(() =>
        server.client?.sendNotification("window/workDoneProgress/cancel", { token }),
      );
      return ended;
    });
  };
}
