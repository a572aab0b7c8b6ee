import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { checkout, createProject, install, run, sample, solveWithCommand } from "./tools.js";

it("installs from a git URL, and its command solves a model", { timeout: 600_000 }, async () => {
  const [repository, project] = [createProject(), createProject()];
  onTestFinished(() => [repository, project].forEach((folder) => rmSync(folder, { recursive: true })));
  // A repository of the working tree, so that the test covers changes that are not yet committed.
  const git = (...args) => run("git", args, repository);
  await git("init", "--quiet");
  const listing = await run(
    "git",
    [
      "--git-dir",
      join(repository, ".git"),
      "--work-tree",
      ".",
      "ls-files",
      "-z",
      "--others",
      "--exclude-standard",
    ],
    checkout,
  );
  for (const file of listing.split("\0").filter((name) => name && existsSync(join(checkout, name)))) {
    cpSync(join(checkout, file), join(repository, file), { recursive: true });
  }
  await git("add", "--all");
  await git(
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@localhost",
    "-c",
    "commit.gpgsign=false",
    "commit",
    "--quiet",
    "--message=Copy",
  );

  await install(`git+${pathToFileURL(repository)}`, project);
  expect(await solveWithCommand(project)).toMatchObject({
    status: "optimal",
    objective: expect.closeTo(sample.objective, 2),
  });
});
