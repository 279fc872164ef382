// The loss and gradient as a plain C loop. Reads its input from a file, and prints the loss and a median time.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_RUNS = 10000 };

static int rows, columns, entries, sparse, *indptr, *indices;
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
  const int *header = take(file, sizeof(int), 4);
  rows = header[0], columns = header[1], entries = header[2], sparse = header[3];
  indptr = take(file, sizeof(int), sparse ? rows + 1 : 0);
  indices = take(file, sizeof(int), sparse ? entries : 0);
  values = take(file, sizeof(double), entries);
  labels = take(file, sizeof(double), rows);
  x = take(file, sizeof(double), columns);
  gradient = malloc(sizeof(double) * columns);

  static double times[MOST_RUNS];
  double loss = 0;
  int runs = 0;
  for (const double end = milliseconds() + 300; runs < MOST_RUNS && (runs < 3 || milliseconds() < end); runs++) {
    const double start = milliseconds();
    loss = loss_and_gradient();
    times[runs] = milliseconds() - start;
  }
  qsort(times, runs, sizeof(double), ascending);
  double square = 0;
  for (int j = 0; j < columns; j++) square += gradient[j] * gradient[j];
  printf("{\"loss\": %.17g, \"square\": %.17g, \"milliseconds\": %g}\n", loss, square, times[runs / 2]);
}
