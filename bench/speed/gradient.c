// The loss and gradient as plain C loops. Reads its input from a file, and prints the loss and a median time.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_RUNS = 10000 };

static int rows, columns, entries, sparse, *indptr, *indices;
/** Above 0 for dense 32-bit rows. x then has `stride` entries for each column. */
static int outputs, stride = 1;
static float *narrow;
static double *values, *labels, *x, *gradient;

static void *take(FILE *file, size_t size, size_t count) {
  void *array = malloc(size * count + 1);
  if (fread(array, size, count, file) != count) exit(1);
  return array;
}

static double loss_and_gradient(void) {
  const double *restrict weights = x;
  double *restrict out = gradient;
  double loss = 0;
  memset(out, 0, sizeof(double) * columns);
  for (int i = 0; i < rows; i++) {
    const int start = sparse ? indptr[i] : i * columns, length = sparse ? indptr[i + 1] - start : columns;
    const double *restrict row = values + start;
    const int *restrict places = indices + start;
    double score = 0;
    if (sparse) for (int k = 0; k < length; k++) score += row[k] * weights[places[k]];
    else for (int k = 0; k < length; k++) score += row[k] * weights[k];
    const double margin = labels[i] * score, small = exp(-fabs(margin));
    const double slope = -labels[i] * (margin > 0 ? small : 1) / (1 + small) / rows;
    loss += fmax(-margin, 0) + log1p(small);
    if (sparse) for (int k = 0; k < length; k++) out[places[k]] += slope * row[k];
    else for (int k = 0; k < length; k++) out[k] += slope * row[k];
  }
  return loss / rows;
}

/** Sums are in 64 bits, as sreda's are. With one output the labels are ±1, and with more they are classes. */
static double narrow_loss_and_gradient(void) {
  const double *restrict weights = x;
  double *restrict out = gradient;
  double loss = 0, scores[stride];
  memset(out, 0, sizeof(double) * columns * stride);
  for (int i = 0; i < rows; i++) {
    const float *restrict row = narrow + (size_t)i * columns;
    if (outputs == 1) {
      double score = 0;
      for (int j = 0; j < columns; j++) score += row[j] * weights[j];
      const double odds = exp(-labels[i] * score), slope = -labels[i] * odds / (1 + odds) / rows;
      loss += log1p(odds);
      for (int j = 0; j < columns; j++) out[j] += slope * row[j];
      continue;
    }
    memset(scores, 0, sizeof scores);
    for (int j = 0; j < columns; j++)
      for (int k = 0; k < stride; k++) scores[k] += row[j] * weights[j * stride + k];
    const int label = labels[i];
    double total = 0;
    loss -= scores[label];
    for (int k = 0; k < outputs; k++) total += scores[k] = exp(scores[k]);
    loss += log(total);
    for (int k = 0; k < stride; k++) scores[k] = k < outputs ? (scores[k] / total - (k == label)) / rows : 0;
    for (int j = 0; j < columns; j++)
      for (int k = 0; k < stride; k++) out[j * stride + k] += row[j] * scores[k];
  }
  return loss / rows;
}

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return 1e3 * now.tv_sec + 1e-6 * now.tv_nsec;
}

static int ascending(const void *a, const void *b) {
  return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

int main(int count, char **arguments) {
  if (count != 2) return 2;
  FILE *file = fopen(arguments[1], "rb");
  const int *header = take(file, sizeof(int), 6);
  rows = header[0], columns = header[1], entries = header[2], sparse = header[3];
  outputs = header[4], stride = header[5];
  indptr = take(file, sizeof(int), sparse ? rows + 1 : 0);
  indices = take(file, sizeof(int), sparse ? entries : 0);
  if (outputs) narrow = take(file, sizeof(float), entries);
  else values = take(file, sizeof(double), entries);
  labels = take(file, sizeof(double), rows);
  x = take(file, sizeof(double), columns * stride);
  gradient = malloc(sizeof(double) * columns * stride);

  static double times[MOST_RUNS];
  double loss = 0;
  int runs = 0;
  for (const double end = milliseconds() + 300; runs < MOST_RUNS && (runs < 3 || milliseconds() < end); runs++) {
    const double start = milliseconds();
    loss = outputs ? narrow_loss_and_gradient() : loss_and_gradient();
    times[runs] = milliseconds() - start;
  }
  qsort(times, runs, sizeof(double), ascending);
  double square = 0;
  for (int j = 0; j < columns * stride; j++) square += gradient[j] * gradient[j];
  printf("{\"loss\": %.17g, \"square\": %.17g, \"milliseconds\": %g}\n", loss, square, times[runs / 2]);
}
