package dev.sluice.itests.benchmarks;

import java.util.List;
import java.util.concurrent.Callable;

/**
 * The same work, done by Sluice and by others. Each contender gives a rate, so more is better.
 *
 * @param contenders Sluice, then the peer that the target refers to, then any others
 */
record Benchmark(String name, String unit, double target, List<Contender> contenders) {

  /** One way to do the work. Each measurement gets a JVM of its own. */
  record Contender(String name, Callable<Double> rate) {}

  static Benchmark of(String name, String unit, double target, Contender... contenders) {
    return new Benchmark(name, unit, target, List.of(contenders));
  }
}
