// Translates the Debug Adapter Protocol into the server's cau/debug requests.
import {
  DebugSession,
  ExitedEvent,
  Handles,
  InitializedEvent,
  OutputEvent,
  StoppedEvent,
  TerminatedEvent,
} from "@vscode/debugadapter";
import type { DebugProtocol as Dap } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import type { Range } from "vscode-languageclient/node";
import { Highlight } from "../highlight";
import type { Breakpoint, Motion, Stack, Stop, Target, Variable } from "../protocol";
import { linkFreeMessageOf, messageOf, type Server } from "../server";
import type { PointedAt } from "./hover";

const THREAD = 1;
const MOTIONS: Record<string, Motion | undefined> = {
  stepIn: "into",
  next: "over",
  stepOut: "out",
  continue: "onward",
  stepBack: "back",
  reverseContinue: "rewind",
};
const REASONS: Record<string, string | undefined> = { start: "entry", step: "step", breakpoint: "breakpoint" };

function uriOf(path = ""): string {
  return (/^[a-z-]{2,}:/.test(path) ? vscode.Uri.parse(path) : vscode.Uri.file(path)).toString();
}

function placeIn(source: Dap.Source, line: number, column = 1): Target {
  const start = { line: line - 1, character: column - 1 };
  return { uri: uriOf(source.path), range: { start, end: start } };
}

function fromOne({ start, end }: Range) {
  return { line: start.line + 1, column: start.character + 1, endLine: end.line + 1, endColumn: end.character + 1 };
}

export class Adapter extends DebugSession {
  private runNumber: number | undefined;
  private readonly places = new Map<string, Breakpoint[]>();
  private readonly variables = new Handles<Variable[]>();
  private readonly highlight = new Highlight(); // VS Code marks only the whole line
  private ending: Stop | undefined; // while the run stands at its end
  private isMoving = false;
  private wantsPause = false;
  private isDebugging = true;
  private isDisconnected = false;

  constructor(
    private readonly server: Server,
    private readonly pointedAt: PointedAt,
  ) {
    super();
  }

  /** Each handler gives the body of its response, or throws. */
  private readonly handlers: Record<string, ((args: never) => unknown) | undefined> = {
    initialize: (): Dap.Capabilities => ({
      supportsConfigurationDoneRequest: true,
      supportsStepBack: true,
      supportsConditionalBreakpoints: true,
      supportsHitConditionalBreakpoints: true,
      supportsLogPoints: true,
      supportsEvaluateForHovers: true,
      supportsDelayedStackTraceLoading: true,
      supportsBreakpointLocationsRequest: true,
      supportsExceptionInfoRequest: true,
    }),
    launch: async ({ target, noDebug }: Dap.LaunchRequestArguments & { target: Target }) => {
      this.isDebugging = !noDebug;
      const { run, title } = await this.ask<{ run: number; title: string }>("start", target);
      this.runNumber = run;
      this.sendEvent(new OutputEvent(`Running ${title}\n`, "console"));
      this.sendEvent(new InitializedEvent());
    },
    configurationDone: () => void setTimeout(() => this.begin(this.isDebugging ? "rewind" : "onward")),
    disconnect: async () => {
      this.isDisconnected = true;
      this.highlight.dispose();
      if (this.runNumber !== undefined) await this.ask("stop").catch(() => undefined);
    },
    threads: () => ({ threads: [{ id: THREAD, name: "machine" }] }),
    pause: () => void (this.wantsPause = this.isDebugging),
    setExceptionBreakpoints: () => undefined,
    setBreakpoints: async ({ source, breakpoints = [] }: Dap.SetBreakpointsArguments) => {
      const places = breakpoints.map(({ line, column, condition = "", hitCondition = "", logMessage = "" }) => ({
        ...placeIn(source, line, column),
        condition,
        hits: hitCondition,
        log: logMessage,
      }));
      if (!this.isDebugging) return { breakpoints: places.map(() => ({ verified: false })) };
      this.places.set(uriOf(source.path), places);
      const ranges = await this.ask<(Range | string | null)[]>("breakpoints", { places });
      const found = ranges.map((range, i) => {
        const asked = breakpoints[i];
        if (range && typeof range !== "string") {
          return { verified: true, line: range.start.line + 1, column: asked?.column && range.start.character + 1 };
        }
        if (range && asked) {
          this.sendEvent(new OutputEvent(`The breakpoint on line ${asked.line} is ignored. ${range}\n`, "stderr"));
        }
        return { verified: false, message: range ?? "The run has no term on this line." };
      });
      return { breakpoints: found };
    },
    breakpointLocations: async ({ source, line }: Dap.BreakpointLocationsArguments) => ({
      breakpoints: (await this.ask<Range[]>("locations", placeIn(source, line))).map(fromOne),
    }),
    stackTrace: async ({ startFrame = 0, levels }: Dap.StackTraceArguments) => {
      const { frames, total } = await this.ask<Stack>("stack", { start: startFrame, count: levels || 1000 });
      if (!startFrame) this.highlight.mark(frames[0]);
      const stackFrames = frames.map(({ title, uri, range }, i) => {
        const { scheme, fsPath, path } = vscode.Uri.parse(uri);
        const source = { name: path.split("/").at(-1), path: scheme === "file" ? fsPath : uri };
        return { id: startFrame + i + 1, name: title, source, ...fromOne(range) };
      });
      return { stackFrames, totalFrames: total };
    },
    scopes: async ({ frameId }: Dap.ScopesArguments) => {
      const found = await this.ask<Variable[]>("scopes", { frame: frameId - 1 });
      return {
        scopes: found.map(({ name, parts }) => ({
          name,
          variablesReference: this.variables.create(parts),
          expensive: false,
        })),
      };
    },
    variables: ({ variablesReference }: Dap.VariablesArguments) => ({
      variables: this.variables.get(variablesReference, []).map((each) => ({
        name: each.name,
        value: each.text,
        variablesReference: this.reference(each),
      })),
    }),
    evaluate: async ({ expression, context, frameId = 1 }: Dap.EvaluateArguments) => {
      const [name, subject] =
        context === "hover" ? ["hover", this.pointedAt.target] : ["evaluate", { text: expression }];
      const found = await this.ask<Variable>(name, { frame: frameId - 1, ...subject });
      return { result: found.text, variablesReference: this.reference(found) };
    },
    exceptionInfo: () => ({ exceptionId: this.ending?.reason, description: this.ending?.message, breakMode: "always" }),
  };

  protected override dispatchRequest(request: Dap.Request): void {
    const { command, seq } = request;
    const response: Dap.Response = { type: "response", seq: 0, request_seq: seq, command, success: true };
    const motion = MOTIONS[command];
    if (motion) {
      this.sendResponse(response);
      return this.begin(motion);
    }
    const handler = this.handlers[command] ?? (() => Promise.reject(new Error(`CAU has no ${command} request.`)));
    Promise.resolve(request.arguments as never)
      .then(handler)
      .then(
        (body) => this.sendResponse({ ...response, body }),
        (error) => this.sendResponse({ ...response, success: false, message: linkFreeMessageOf(error) }),
      );
  }

  private ask<T>(name: string, params: object = {}): Promise<T> {
    return this.server.request<T>(`cau/debug/${name}`, { run: this.runNumber, ...params });
  }

  private reference({ parts }: Variable): number {
    return parts.length ? this.variables.create(parts) : 0;
  }

  private begin(motion: Motion): void {
    if (this.isMoving) return;
    if (this.ending && motion === "onward") return this.sendEvent(new TerminatedEvent());
    [this.isMoving, this.wantsPause] = [true, false];
    this.highlight.mark(null);
    this.move(motion).catch((error) => {
      if (this.isDisconnected) return;
      this.sendEvent(new OutputEvent(`${messageOf(error)}\n`, "stderr"));
      this.sendEvent(new TerminatedEvent());
    });
  }

  /** The server moves for a moment at a time, which is what lets a loop be paused. */
  private async move(motion: Motion | null): Promise<void> {
    let stop: Stop;
    do {
      stop = await this.ask<Stop>("move", { motion, breakpoints: [...this.places.values()].flat() });
      if (this.isDisconnected) return;
      if (stop.output.length) this.sendEvent(new OutputEvent(`${stop.output.join("\n")}\n`, "console"));
      motion = null;
    } while (stop.reason === "moving" && !this.wantsPause);
    this.isMoving = false;
    this.variables.reset();
    const reason = stop.reason === "moving" ? "pause" : REASONS[stop.reason];
    const isValue = stop.reason === "value";
    if (!reason && !this.ending) {
      this.sendEvent(
        new OutputEvent(`${isValue ? "⇒" : `${stop.reason}:`} ${stop.message}\n`, isValue ? "stdout" : "stderr"),
      );
    }
    if (!this.isDebugging) {
      this.sendEvent(new ExitedEvent(isValue ? 0 : 1));
      return this.sendEvent(new TerminatedEvent());
    }
    this.ending = reason ? undefined : stop;
    const event: Dap.StoppedEvent = new StoppedEvent(reason ?? (isValue ? "step" : "exception"), THREAD);
    if (!reason) event.body.description = isValue ? "Finished" : stop.reason;
    this.sendEvent(event);
  }
}
