/** @import { NewEvent } from "./dialogs.js" */
/** @import { Child } from "./dom.js" */
/** @import { Batch } from "./plan.js" */
/** @import { Status } from "./types.js" */
import { Api, messageOf } from "./api.js";
import { askForEvent, newEventId } from "./dialogs.js";
import { betweenClicks, button, fill, html } from "./dom.js";
import { eventTitle } from "./eventkinds.js";
import { Feed } from "./feed.js";
import { causeName, EventLog, RevisionLog } from "./log.js";
import { Paperwork } from "./paperwork.js";
import { Plan } from "./plan.js";
import { masthead, Shell } from "./shell.js";

/**
 * A plan that is shown in place of the one in force: a proposal, or the answer to hypothetical events.
 * @typedef {{plan: Plan, proposal?: string, events: NewEvent[]}} Preview
 */

/**
 * @param {"urgent" | "warning" | "plain"} tone
 * @param {string} title
 * @param {string} text
 * @param {Child[]} buttons
 */
const banner = (tone, title, text, ...buttons) => html("div", { class: `banner ${tone}` }, html("p", {}, html("b", {}, title), " ", text), ...buttons);

/** The live console of one network: the shell, and what an operator can do in it. */
export class Desk {
  #api;
  #feed;
  #shell;
  #log;
  #mayOperate;
  /** @type {Preview | undefined} */
  #preview;
  /** @type {{tone: "urgent" | "plain", title: string, text: string} | undefined} */
  #notice;
  #bannersShown = "";
  /** @type {unknown[]} what the shell was last drawn from */
  #drawnFrom = [];
  #revision = html("span");
  #clock = html("span");
  #connection = html("span");
  #banners = html("div", { role: "status" });
  #actions;

  /**
   * @param {Status} status
   * @param {boolean} mayOperate
   * @param {{heading: Child, account: Child}} extras for the masthead
   */
  constructor(status, mayOperate, { heading, account }) {
    this.#api = new Api(status.name);
    this.#feed = new Feed(this.#api, status, betweenClicks(() => this.#draw()));
    this.#log = new EventLog(this.#feed);
    this.#mayOperate = mayOperate;
    /** @type {import("./log.js").Attempt} */
    const attempt = (action) => this.#attempt(action);
    this.#shell = new Shell({
      panels: [this.#log, new RevisionLog(this.#feed, this.#api, attempt), new Paperwork(this.#api, attempt)],
      batchActions: (batch) => this.#pinButton(batch),
      nameCause: (id) => causeName([...this.#feed.events, ...(this.#preview?.events ?? []).map(({ id, type, data }) => ({ id, type, data, status: "applied" }))], id),
    });
    this.#actions = html("span", { class: "toolbar" }, button("What if…", () => this.#tryWhatIf([])), mayOperate && button("Report event", () => this.#report()));
    const header = masthead(heading, this.#revision, html("span", { class: "spacer" }), this.#clock, this.#connection, this.#actions, account);
    document.body.append(header, this.#banners, this.#shell.element);
    this.#draw();
  }

  /** Follows the network until the token is refused. */
  run() {
    return this.#feed.run();
  }

  #draw() {
    const { plan, status, trouble } = this.#feed;
    if (this.#preview?.proposal && this.#preview.proposal !== status.proposal) this.#preview = undefined;
    this.#drawBanners();
    this.#connection.className = trouble ? "connection lost" : "connection";
    this.#connection.textContent = trouble ? "Offline" : "Live";
    this.#shell.element.hidden = this.#actions.hidden = !plan;
    if (!plan) return;

    const shown = this.#preview?.plan ?? plan;
    plan.now = status.now ?? plan.now;
    if (this.#preview?.proposal) shown.now = plan.now;
    shown.pinned = status.pinned;
    fill(this.#revision, "Revision ", html("b", {}, String(plan.schedule.revision)), `, as of ${plan.zone.moment(plan.schedule.as_of ?? plan.start)}`);
    fill(this.#clock, html("b", {}, plan.zone.moment(plan.now)), ` ${plan.zone.name}`);
    const urgent = plan.view.alerts.filter((alert) => alert.severity === "urgent").length;
    document.title = `${urgent > 0 ? `(${urgent}) ` : ""}${status.name} · linefill`;
    this.#shell.element.classList.toggle("preview", Boolean(this.#preview));
    // Routine readings come several times a second, and only add to the log.
    const from = [shown, plan.zone.moment(shown.now), JSON.stringify(status.pinned)];
    if (from.some((part, i) => part !== this.#drawnFrom[i])) this.#shell.draw(shown);
    else if (!this.#log.element.hidden) this.#log.draw(shown);
    this.#drawnFrom = from;
  }

  #drawBanners() {
    const { plan, status, trouble } = this.#feed;
    const dismiss = button("Dismiss", () => this.#tell(undefined));
    const banners = [
      trouble && banner("urgent", trouble, "What is shown may be out of date."),
      !trouble && status.problems.length > 0 && banner(status.ready ? "warning" : "urgent", status.ready ? "Degraded:" : "Not ready:", status.problems.join("; ")),
      !plan && banner("plain", "Waiting for the schedule.", ""),
      status.proposal && this.#proposalBanner(status.proposal),
      this.#preview && !this.#preview.proposal && this.#whatIfBanner(this.#preview.events),
      this.#notice && banner(this.#notice.tone, this.#notice.title, this.#notice.text, dismiss),
    ];
    // A screen reader would read out every redraw.
    const shown = JSON.stringify([status.proposal, this.#preview?.events, banners.map((one) => one && one.textContent)]);
    if (shown !== this.#bannersShown) fill(this.#banners, ...banners);
    this.#bannersShown = shown;
  }

  /** @param {string} id */
  #proposalBanner(id) {
    if (this.#preview?.proposal !== id) {
      const review = async () => this.#show({ plan: new Plan(await this.#api.view(id)), proposal: id, events: [] });
      return banner("warning", "A proposal is waiting.", "The current revision stands until it is accepted.", button("Review", () => this.#attempt(review), { class: "primary" }));
    }
    /** @param {"accept" | "decline"} decision */
    const decide = (decision) => () => this.#attempt(() => this.#api.decide(id, decision));
    return banner(
      "warning",
      "This is the proposal.",
      "It is not in force.",
      this.#mayOperate && button("Accept", decide("accept"), { class: "primary" }),
      this.#mayOperate && button("Decline", decide("decline")),
      button("Back to current", () => this.#show(undefined)),
    );
  }

  /** @param {NewEvent[]} events */
  #whatIfBanner(events) {
    return banner(
      "warning",
      "This is a what-if, and nothing is stored.",
      events.map(eventTitle).join("; "),
      button("Add an event", () => this.#tryWhatIf(events)),
      button("Back to current", () => this.#show(undefined), { class: "primary" }),
    );
  }

  /** @param {Preview | undefined} preview */
  #show(preview) {
    this.#preview = preview;
    this.#draw();
  }

  /** @param {{tone: "urgent" | "plain", title: string, text: string} | undefined} notice */
  #tell(notice) {
    this.#notice = notice;
    this.#draw();
    if (notice?.tone === "plain") setTimeout(() => this.#notice === notice && this.#tell(undefined), 8000);
  }

  /** @param {() => Promise<unknown>} action */
  async #attempt(action) {
    this.#tell(await action().then(() => undefined, (error) => ({ tone: /** @type {const} */ ("urgent"), title: "That did not work:", text: messageOf(error) })));
  }

  #current() {
    if (!this.#feed.plan) throw new Error("There is no schedule yet.");
    return this.#feed.plan;
  }

  #report() {
    const heading = { title: "Report an event", verb: "Report", hint: "It is recorded as fact, and the schedule is revised." };
    askForEvent(() => this.#current(), heading, async (event) => {
      await this.#api.submit(event);
      this.#preview = undefined;
      this.#tell({ tone: "plain", title: "Recorded.", text: eventTitle(event) });
    });
  }

  /** @param {NewEvent[]} earlier */
  #tryWhatIf(earlier) {
    const heading = { title: "What if…", verb: "Try", hint: "See the revision that an event would bring about. Nothing is stored." };
    askForEvent(() => this.#current(), heading, async (event) => {
      const events = [...earlier, event];
      this.#show({ plan: new Plan(await this.#api.whatIf(events)), events });
    });
  }

  /** @param {Batch} batch */
  #pinButton({ id, end }) {
    const plan = this.#current();
    if (!this.#mayOperate || this.#preview || end <= plan.now) return false;
    const [label, type] = plan.pinned.includes(id) ? ["Release", "batch.released"] : ["Pin", "batch.pinned"];
    return button(label, () => this.#attempt(() => this.#api.submit({ id: newEventId(), type, time: plan.zone.stamp(plan.now), data: { batch: id } })));
  }
}
