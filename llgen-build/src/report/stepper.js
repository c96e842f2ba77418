// Steps through a parse. `llgen report` and the playground share this.

/** @typedef {[stack: string, input: string, action: string, lines: number]} Step */

/** Brings the controls of `stepper.html` to life, at the first step. */
export function startStepper() {
  /** @param {string} id */
  const part = (id) =>
    /** @type {HTMLInputElement} */ (document.getElementById(id));
  /** @type {{ steps: Step[], lines: [depth: number, text: string][] }} */
  const { steps, lines } = JSON.parse(part("parse-data").textContent);
  /** @param {Step} step */
  const isError = (step) => step[2].startsWith("error");
  const at = () => Number(part("position").value);

  /** @param {number} wanted */
  function show(wanted) {
    const index = Math.max(0, Math.min(steps.length - 1, wanted));
    const [stack, input, action, known] = steps[index];
    part("position").value = String(index);
    part("count").textContent = `Step ${index + 1} of ${steps.length}`;
    part("stack").textContent = stack;
    part("input").textContent = input;
    part("action").textContent = action;
    part("action").className = isError(steps[index]) ? "clash" : "";
    const recent = lines.slice(Math.max(0, known - 500), known);
    const indented = recent.map(
      ([depth, text]) => "  ".repeat(Math.min(depth, 60)) + text,
    );
    part("tree").textContent = indented.join("\n");
    part("tree").scrollTop = part("tree").scrollHeight;
  }

  part("position").max = String(steps.length - 1);
  part("position").oninput = () => show(at());
  part("back").onclick = () => show(at() - 1);
  part("next").onclick = () => show(at() + 1);
  part("next-error").disabled = !steps.some(isError);
  part("next-error").onclick = () => {
    const later = steps.findIndex(
      (step, index) => index > at() && isError(step),
    );
    show(later < 0 ? steps.findIndex(isError) : later);
  };
  show(0);
}
