/** Builds and packs the package, and installs the tarball in a project outside the checkout. */
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { checkout, createProject, install, run } from "./tools.js";

export async function setup({ provide }) {
  const project = createProject();
  const teardown = () => rmSync(project, { recursive: true, force: true });
  try {
    await run("npm", ["pack", "--pack-destination", project], checkout);
    const tarball = readdirSync(project).find((name) => name.endsWith(".tgz"));
    await install(join(project, tarball), project);
  } catch (error) {
    teardown();
    throw error;
  }
  provide("project", project);
  return teardown;
}
