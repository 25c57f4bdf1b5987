// Every state of a figure is in the page already, in a <template>. This script only picks one.

// A switch gives the digit 0 or 1, and a slider the number of its position.
function digit(input) {
  return input.type === "checkbox" ? Number(input.checked) : input.value;
}

function nameThePosition(slider) {
  const input = slider.querySelector("input");
  const name = slider.querySelector(".ticks").children[input.value].textContent;
  slider.querySelector(".value").textContent = name;
  input.setAttribute("aria-valuetext", name);
}

function show(figure) {
  const key = Array.from(figure.querySelectorAll("input"), digit).join("");
  const state = figure.querySelector(`template[data-key="${key}"]`);
  figure.querySelector(".view").replaceChildren(state.content.cloneNode(true));
  figure.querySelectorAll(".slider").forEach(nameThePosition);
}

for (const figure of document.querySelectorAll(".figure")) {
  figure.querySelector("fieldset").disabled = false;
  figure.addEventListener("input", () => show(figure));
  figure.addEventListener("submit", (event) => event.preventDefault());
  show(figure);
}
