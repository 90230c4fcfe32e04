package dev.sluice.protocol.pipestream.internal.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.route.PipelineSpec;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;

/**
 * A secret by which the worker inside this process knows the jobs of this process, and runs their
 * commands. Any other caller of its port is a stranger. It is sent to no other worker, and not
 * stored.
 */
public final class OwnerPass {
  private static final String SECRET = "sluice-owner";
  private static final String BASE = "sluice-base";
  private static final String JOBS = "sluice-jobs";

  static final List<String> KEYS = List.of(SECRET, BASE, JOBS);

  /** For a worker that has no owner's jobs. */
  public static final OwnerPass NONE = new OwnerPass();

  private final String secret = UUID.randomUUID().toString();
  private final Optional<Path> ofEveryCaller;

  public OwnerPass() {
    this(Optional.empty());
  }

  private OwnerPass(Optional<Path> ofEveryCaller) {
    this.ofEveryCaller = ofEveryCaller;
  }

  /** For a worker that one job has started, and whose keys admit that job alone. */
  public static OwnerPass ofEveryCaller(Path folder) {
    return new OwnerPass(Optional.of(folder));
  }

  /** Adds the number of jobs, to which an owner keeps alone. */
  public static Envelope withJobs(Envelope envelope, PipelineSpec job) {
    return job.jobs().isPresent() ? envelope.with(JOBS, job.jobs().getAsInt()) : envelope;
  }

  /** Adds the secret, and the settings that only the owner may choose. */
  public Envelope addTo(Envelope envelope, PipelineSpec job) {
    return withJobs(envelope.with(SECRET, secret).with(BASE, job.base().toAbsolutePath()), job);
  }

  /** The job as its owner wrote it, if the envelope has this pass. */
  public Optional<PipelineSpec> read(Envelope envelope) {
    if (ofEveryCaller.isEmpty()
        && !MessageDigest.isEqual(
            secret.getBytes(UTF_8), envelope.get(SECRET).orElse("").getBytes(UTF_8))) {
      return Optional.empty();
    }
    PipelineSpec job =
        Job.read(envelope)
            .withBase(ofEveryCaller.orElseGet(() -> Path.of(envelope.get(BASE).orElse(""))));
    OptionalLong jobs = envelope.number(JOBS);
    return Optional.of(jobs.isPresent() ? job.withJobs((int) jobs.getAsLong()) : job);
  }

  /**
   * An entity of a job as a claim keeps it: with no secret, and a folder only if it is the owner's.
   */
  public Envelope toKeep(Envelope job, Envelope entity) {
    var metadata = new HashMap<>(entity.metadata());
    metadata.keySet().removeAll(KEYS);
    read(job).ifPresent(own -> metadata.put(BASE, own.base().toString()));
    return new Envelope(entity.layer(), entity.contentType(), metadata, entity.policy());
  }

  /** Gives a claim that the owner has left the pass of this process. */
  public Envelope renew(Envelope claim) {
    return this != NONE && claim.get(BASE).isPresent() ? claim.with(SECRET, secret) : claim;
  }
}
