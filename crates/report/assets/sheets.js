// Prints one site's sheet alone.

for (const button of document.querySelectorAll(".sheet button")) {
  button.onclick = () => {
    button.closest(".sheet").classList.add("chosen");
    window.print();
  };
}
window.addEventListener("afterprint", () => document.querySelector(".chosen")?.classList.remove("chosen"));
