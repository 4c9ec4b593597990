import type { FrameWriter } from "../../shared/link-frame.js";
import { WAYPOINTS } from "../../shared/paths.js";
import {
  ACTIVITIES,
  BALL_STATES,
  CHUNK,
  FAULTS,
  FLAGS,
  LEARNING_OUTCOMES,
  LEARNING_STAGES,
  MODES,
  NO_SIGHTING,
  NO_STEP,
  RESULTS,
} from "../../shared/protocol.js";
import type { Latch } from "../control/latch.js";
import type { Supervisor } from "../control/supervisor.js";
import type { Machine } from "../machine.js";

// The layouts are in docs/protocol.md, and host-trainer/link/telemetry.ts reads them.

/** `identity` is the firmware's version and the board's name. */
export function writeStatus(frame: FrameWriter, machine: Machine, identity: Uint8Array): void {
  const { supervisor, latch, learning } = machine;
  const plate = supervisor?.plate;
  frame
    .u8(MODES.indexOf(latch.fault === "none" ? (supervisor?.mode ?? "idle") : "fault"))
    .u8(FAULTS.indexOf(latch.fault))
    .u8(RESULTS.indexOf(supervisor?.check("track", supervisor.path) ?? machine.problem))
    // A host that knows no shows takes one for the waypoints.
    .u8(Math.min(supervisor?.path ?? 0, WAYPOINTS))
    .u8(BALL_STATES.indexOf(plate?.ball.state ?? "silent"))
    .u16(Math.min(machine.missedSteps, 0xffff))
    .f32(plate?.ball.sensor.column ?? 0)
    .f32(plate?.ball.sensor.row ?? 0)
    .f32(plate?.axes[0].span ?? 0)
    .f32(plate?.axes[1].span ?? 0)
    .copy(identity)
    .u8(LEARNING_STAGES.indexOf(learning.stage))
    .u8(learning.progress)
    .u8(LEARNING_OUTCOMES.indexOf(learning.outcome));
  if (supervisor) writeControls(frame, supervisor, machine);
}

function writeControls(frame: FrameWriter, supervisor: Supervisor, { buttonAndLed, stored }: Machine): void {
  const buttonDown = buttonAndLed?.buttonDown === true;
  const { joystick, stopPressed } = supervisor;
  const { ball, course } = supervisor.plate;
  const wired = joystick.length > 0;
  const inputs =
    (buttonDown ? FLAGS.button : 0) | (stopPressed ? FLAGS.stop : 0) | (wired ? FLAGS.joystick : 0);
  const troubles = (ball.replaced ? FLAGS.lookAlike : 0) | (stored.show.corrupt ? FLAGS.showDamaged : 0);
  frame
    .u8(inputs | (course.aiming ? FLAGS.aiming : 0) | troubles)
    .u8(supervisor.switches)
    .u8(100 * course.size + 0.5)
    .u8(100 * course.speed + 0.5)
    .f32(course.target[0])
    .f32(course.target[1]);
  for (let i = 0; i < 2; i++) frame.u8(wired ? 255 * joystick[i].read() + 0.5 : 0);
  frame.u8(Math.min(ball.framePeriodMs + 0.5, 255));
  frame
    .u8(supervisor.path)
    .u8(ACTIVITIES.indexOf(supervisor.activity))
    .u8(supervisor.player?.index ?? NO_STEP)
    .u16(Math.min(Math.ceil(supervisor.secondsLeft), 0xffff));
}

/** With the part of the last exception's text that starts at `offset`. */
export function writeLastFault(
  frame: FrameWriter,
  { lastFault, lastMode, error }: Latch,
  offset: number,
): void {
  frame.u8(FAULTS.indexOf(lastFault)).u8(MODES.indexOf(lastMode)).u16(error.length);
  for (let i = offset; i < error.length && i < offset + CHUNK; i++) frame.u8(error.charCodeAt(i));
}

export function writeSample(frame: FrameWriter, supervisor: Supervisor, stepNumber: number): void {
  const { ball, axes } = supervisor.plate;
  frame
    .u16(stepNumber)
    .u8(MODES.indexOf(supervisor.mode))
    .u8(BALL_STATES.indexOf(ball.state) | (supervisor.onPath ? 0x80 : 0));
  // Straight into the frame: a call for each number would cost a Pico a third of a millisecond.
  const { view } = frame;
  for (let i = 0; i < 2; i++) {
    const axis = axes[i];
    const at = frame.reserve(24);
    view.setFloat32(at, axis.position, true);
    view.setFloat32(at + 4, axis.velocity, true);
    view.setFloat32(at + 8, axis.angle, true);
    view.setFloat32(at + 12, axis.rate, true);
    view.setFloat32(at + 16, axis.command, true);
    view.setFloat32(at + 20, axis.reference, true);
  }
  const { active: mode, player } = supervisor;
  if (player) frame.u8(ACTIVITIES.indexOf(supervisor.activity)).u8(player.index);
  if (!mode?.report) return;
  frame.f32(ball.sensor.column).f32(ball.sensor.row).u8(Math.min(ball.sightingAge, NO_SIGHTING));
  mode.report(frame);
}
