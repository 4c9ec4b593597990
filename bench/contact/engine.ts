import loadMujoco from "@mujoco/mujoco";
import { PHYSICS_STEP } from "../../host-trainer/simulator/model.js";
import { CONTACT_STEP } from "./scene.js";

/** The one copy of MuJoCo that all worlds share. */
export const mujoco = await loadMujoco();
export const STEPS_PER_CONTACT_STEP = Math.round(CONTACT_STEP / PHYSICS_STEP);
