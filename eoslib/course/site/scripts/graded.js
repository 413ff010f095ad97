// A graded set's page. It shows the problems, with the student's own numbers, once it knows who they are.
import { add, withData } from "./dom.js";
import { watchWork } from "./store.js";
import { addStudentBoxes, identity, numbersFor } from "./student.js";

const HOW_GRADED =
  "This set is graded. Your numbers are drawn from your student ID, or from your name if you give no ID, so type those" +
  " first. This page keeps your answers, but cannot tell you if they are right. When you have finished, press" +
  " “Download my work” at the foot of the page, and hand in that file.";

const firstGraded = document.querySelector(".graded");
if (firstGraded) {
  const box = add(document.body, "section", { class: "question", id: "who" });
  add(box, "p", {}, HOW_GRADED);
  addStudentBoxes(box);
  firstGraded.before(box);
}

for (const [root, { name }] of withData("graded")) {
  watchWork(({ student }) => {
    const numbers = numbersFor(student, name);
    root.hidden = !identity(student);
    for (const place of root.querySelectorAll("[data-given]")) place.textContent = numbers[place.dataset.given];
  });
}
