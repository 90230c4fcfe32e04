package dev.sluice.itests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.step.Step;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.step.basic.internal.JoinStep;
import dev.sluice.step.basic.internal.SplitLinesStep;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.camel.AggregationStrategy;
import org.apache.camel.Exchange;
import org.apache.camel.builder.RouteBuilder;
import org.apache.camel.impl.DefaultCamelContext;

/** A million lines, each a part of its own, put in upper case and joined again in order. */
final class SplitJoin {
  private static final int PARTS = 1_000_000;
  private static final int WARM_UPS = 2;

  private SplitJoin() {}

  static double sluice() throws Exception {
    var plugins = Plugins.empty(Duration.ZERO);
    Stream.of(new SplitLinesStep(), new JoinStep(), new Upper())
        .forEach(step -> plugins.steps().add(step, step.name(), 0));
    Pipeline pipeline =
        new LocalEngine(plugins, Spooler.withDefaults(), new Counters())
            .pipeline(PipelineSpec.of(List.of("split:lines,size=1", "upper", "join")));
    return rate(
        input -> {
          var output = new CompletableFuture<byte[]>();
          Sink sink =
              joined -> ByteStreams.readAll(joined, input.length).thenAccept(output::complete);
          Async.await(pipeline.run(ByteStreams.of(Metadata.named("lines"), input), sink).done());
          return output.join();
        });
  }

  /** Camel's fastest ordered set-up for parts this small: its streaming splitter on one thread. */
  static double camel() throws Exception {
    AggregationStrategy append =
        (joined, part) -> {
          byte[] line = body(requireNonNull(part), byte[].class);
          Exchange result = joined == null ? part : joined;
          if (joined == null) {
            part.getIn().setBody(new ByteArrayOutputStream());
          }
          ByteArrayOutputStream all = body(result, ByteArrayOutputStream.class);
          all.writeBytes(line);
          all.write('\n');
          return result;
        };
    var context = new DefaultCamelContext();
    context.setStreamCaching(false);
    RouteBuilder.addRoutes(
        context,
        route ->
            route
                .from("direct:lines")
                .split(route.body().tokenize("\n"), append)
                .streaming()
                .process(
                    part ->
                        part.getIn()
                            .setBody(
                                upper(ByteBuffer.wrap(body(part, String.class).getBytes(UTF_8)))
                                    .array()))
                .end());
    context.start();
    var producer = context.createProducerTemplate();
    return rate(
        input ->
            requireNonNull(
                    producer.requestBody(
                        "direct:lines",
                        new ByteArrayInputStream(input),
                        ByteArrayOutputStream.class))
                .toByteArray());
  }

  private static <T> T body(Exchange exchange, Class<T> type) {
    return requireNonNull(exchange.getIn().getBody(type));
  }

  private static double rate(UnaryOperator<byte[]> work) {
    String text =
        IntStream.range(0, PARTS)
            .mapToObj(i -> "a line of text, number " + i + "\n")
            .collect(Collectors.joining());
    byte[] input = text.getBytes(UTF_8);
    for (int i = 0; i < WARM_UPS; i++) {
      if (!new String(work.apply(input), UTF_8).equals(text.toUpperCase(Locale.ROOT))) {
        throw new IllegalStateException("the output is wrong");
      }
    }
    long start = System.nanoTime();
    int length = work.apply(input).length;
    return PARTS * (length / (double) input.length) * 1e9 / (System.nanoTime() - start);
  }

  private static ByteBuffer upper(ByteBuffer chunk) {
    var bytes = new byte[chunk.remaining()];
    chunk.get(bytes);
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (bytes[i] >= 'a' && bytes[i] <= 'z' ? bytes[i] - 32 : bytes[i]);
    }
    return ByteBuffer.wrap(bytes);
  }

  private static final class Upper implements Step {
    @Override
    public String name() {
      return "upper";
    }

    @Override
    public Transform configure(Options options) {
      return input ->
          new ByteStream() {
            @Override
            public Metadata metadata() {
              return input.metadata();
            }

            @Override
            public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
              return input.read(credit).thenApply(chunk -> chunk.map(SplitJoin::upper));
            }

            @Override
            public void cancel(Throwable reason) {
              input.cancel(reason);
            }
          };
    }
  }
}
