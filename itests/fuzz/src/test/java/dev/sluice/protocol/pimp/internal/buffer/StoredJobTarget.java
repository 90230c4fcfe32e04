package dev.sluice.protocol.pimp.internal.buffer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.transport.http.HttpException;
import dev.sluice.itests.fuzz.Target;
import java.util.List;

/** What a store gives back for a job. */
public final class StoredJobTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    return List.of(JobRecord.create(new Terms("write", "read", 1, 2, 3), 4).encode());
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Target.refusing(
        () -> {
          JobRecord job = JobRecord.decode(input);
          return assertThat(JobRecord.decode(job.encode())).isEqualTo(job);
        },
        HttpException.class);
  }
}
