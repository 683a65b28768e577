/*
 * A stand-in for NI-DAQmx with one X Series-like board, Dev1. It keeps the documented rules and
 * returns the documented codes; the texts are its own. Its sample clock runs as samples are read.
 * What is wired to it, and any fault, comes from the test over the socket "<this library>.sock".
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { MAX_TASKS = 8, AI_CHANNELS = 8, AO_CHANNELS = 4, CONTINUOUS = 10123, VOLTS = 10348 };
static const double TIMEBASE_HZ = 100e6, AI_MAX_HZ = 1e6, AO_MAX_HZ = 2e6;
static const double RANGES_V[] = {0.1, 0.2, 0.5, 1, 2, 5, 10};
static const char AO_CLOCK[] = "/Dev1/ao/SampleClock";

typedef struct {
  uintptr_t handle;
  int isOutput, channels, isTimed, followsOutput, regenerates, isReserved, isRunning, failure;
  double rangeV[AI_CHANNELS], rateHz, *ring;
  /* Samples a channel: the ring's size, those put in and those taken out. */
  int64_t size, in, out;
} Task;

static Task tasks[MAX_TASKS];
static uintptr_t lastHandle;
static __thread char errorText[256];

/* ---- The link to the test ---- */

static void move(int link, void *bytes, size_t count, int isSend) {
  for (size_t done = 0; done < count;) {
    char *at = (char *)bytes + done;
    ssize_t n = isSend ? send(link, at, count - done, MSG_NOSIGNAL) : recv(link, at, count - done, 0);
    if (n <= 0) return;
    done += n;
  }
}

static void exchange(const char *name, double *values, int count, double *reply, int replyCount) {
  static int link = -1;
  if (link < 0) {
    Dl_info self;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    dladdr(tasks, &self);
    snprintf(address.sun_path, sizeof address.sun_path, "%s.sock", self.dli_fname);
    link = socket(AF_UNIX, SOCK_STREAM, 0);
    if (connect(link, (struct sockaddr *)&address, sizeof address) != 0) abort();
  }
  struct { char name[56]; int32_t count, replyCount; } header = {"", count, replyCount};
  strncpy(header.name, name, sizeof header.name - 1);
  memset(reply, 0, replyCount * sizeof *reply);
  move(link, &header, sizeof header, 1);
  move(link, values, count * sizeof *values, 1);
  move(link, reply, replyCount * sizeof *reply, 0);
}

static double ask(const char *name, double value) {
  double reply;
  exchange(name, &value, 1, &reply, 1);
  return reply;
}

static int fail(int code, const char *text) {
  snprintf(errorText, sizeof errorText, "%s\nTask Name: _unnamedTask<0>\n\nStatus Code: %d", text, code);
  return code;
}

static Task *find(void *handle) {
  for (Task *t = tasks; t < tasks + MAX_TASKS; t++)
    if (handle && t->handle == (uintptr_t)handle) return t;
  return NULL;
}

static Task *running(int isOutput) {
  for (Task *t = tasks; t < tasks + MAX_TASKS; t++)
    if (t->handle && t->isRunning && t->isOutput == isOutput) return t;
  return NULL;
}

#define REQUIRE(holds, code, text) if (!(holds)) return fail(code, text)
#define ENTER int status = ask(__func__, gettid()); REQUIRE(status >= 0, status, "The board reports a fault.")
#define TASK ENTER; Task *t = find(handle); REQUIRE(t, -200088, "The task is invalid.")
#define IDLE_TASK TASK; REQUIRE(!t->isRunning, -200557, "The task is running.")
#define DEVICE ENTER; REQUIRE(!strcmp(device, "Dev1"), -200220, "No device has this name.")

/* ---- The sample clock ---- */

static double convertGapS(Task *t) {
  return ask("isSimultaneous", 0) ? 0 : fmin(1 / AI_MAX_HZ + 10e-6, 1 / (t->rateHz * t->channels));
}

static void tick(int64_t count) {
  Task *ao = running(1), *ai = running(0);
  if (!ao || ao->failure || count <= 0) return;
  if (!ao->regenerates && count > ao->in - ao->out) {
    count = ao->in - ao->out;
    ao->failure = -200290;
  }
  if (ai && !ai->followsOutput) ai = NULL;
  int inputs = ai ? ai->channels : 0, head = 4 + inputs;
  double *sent = malloc((head + count * ao->channels) * sizeof(double));
  double *read = malloc((count * inputs + 1) * sizeof(double));
  memcpy(sent, (double[]){ao->rateHz, ao->channels, inputs, ai ? convertGapS(ai) : 0}, 4 * sizeof(double));
  for (int c = 0; c < inputs; c++) sent[4 + c] = ai->rangeV[c];
  for (int64_t k = 0; k < count; k++, ao->out++)
    memcpy(sent + head + k * ao->channels, ao->ring + ao->out % ao->size * ao->channels, ao->channels * sizeof(double));
  exchange("tick", sent, head + count * ao->channels, read, count * inputs + 1);
  for (int64_t k = 0; ai && k < count; k++, ai->in++)
    memcpy(ai->ring + ai->in % ai->size * inputs, read + k * inputs, inputs * sizeof(double));
  if (ai && ai->in - ai->out > ai->size) ai->failure = -200279;
  free(sent);
  free(read);
}

/* ---- Tasks ---- */

int32_t DAQmxCreateTask(const char *name, void **handle) {
  ENTER;
  REQUIRE(!*name, -200089, "The task name is in use.");
  Task *t = tasks;
  while (t < tasks + MAX_TASKS && t->handle) t++;
  REQUIRE(t < tasks + MAX_TASKS, -50352, "Too many tasks were left uncleared.");
  *t = (Task){.handle = ++lastHandle, .regenerates = 1};
  *handle = (void *)t->handle;
  return 0;
}

static int addChannels(Task *t, int isOutput, const char *name, double min, double max, int units) {
  int first, last, fields = sscanf(name, isOutput ? "Dev1/ao%d:%d" : "Dev1/ai%d:%d", &first, &last);
  REQUIRE(!strncmp(name, "Dev1/", 5), -200220, "No device has this name.");
  if (fields == 1) last = first;
  REQUIRE(fields > 0 && first == t->channels && last < (isOutput ? AO_CHANNELS : ask("inputs", 0)),
          -200170, "The channel does not exist.");
  REQUIRE(units == VOLTS && min < max && fmax(-min, max) <= 10, -200077, "The value is not supported.");
  int range = 0;
  while (RANGES_V[range] < fmax(-min, max)) range++;
  t->isOutput = isOutput;
  while (t->channels <= last) t->rangeV[t->channels++] = isOutput ? max : RANGES_V[range];
  return 0;
}

int32_t DAQmxCreateAIVoltageChan(void *handle, const char *name, const char *alias, int32_t terminals,
                                 double min, double max, int32_t units, const char *scale) {
  IDLE_TASK;
  REQUIRE(terminals == -1 || terminals == 10083 || terminals == 10078 || terminals == 10106, -200077,
          "The terminal configuration is not supported.");
  return addChannels(t, 0, name, min, max, units);
}

int32_t DAQmxCreateAOVoltageChan(void *handle, const char *name, const char *alias, double min,
                                 double max, int32_t units, const char *scale) {
  IDLE_TASK;
  return addChannels(t, 1, name, min, max, units);
}

static void allocate(Task *t, int64_t size) {
  t->size = size;
  t->ring = realloc(t->ring, size * t->channels * sizeof(double));
}

int32_t DAQmxCfgSampClkTiming(void *handle, const char *source, double rate, int32_t edge, int32_t mode,
                              uint64_t samples) {
  IDLE_TASK;
  REQUIRE(t->channels > 0, -200478, "The task has no channels.");
  REQUIRE(edge == 10280 && mode == CONTINUOUS && rate > 0, -200077, "The value is not supported.");
  t->followsOutput = !t->isOutput && !strcmp(source, AO_CLOCK);
  REQUIRE(t->followsOutput || !strcmp(source, "OnboardClock"), -89120, "No terminal has this name.");
  REQUIRE(rate <= (t->isOutput ? AO_MAX_HZ : AI_MAX_HZ / (ask("isSimultaneous", 0) ? 1 : t->channels)),
          -200081, "The rate is too high for this many channels.");
  double divisor = t->isOutput ? round(TIMEBASE_HZ / rate) : floor(TIMEBASE_HZ / rate);
  t->rateHz = t->followsOutput ? rate : TIMEBASE_HZ / divisor;
  t->isTimed = 1;
  if (!t->isOutput) allocate(t, fmax(samples, rate <= 100 ? 1e3 : rate <= 1e4 ? 1e4 : 1e5));
  return 0;
}

int32_t DAQmxCfgOutputBuffer(void *handle, uint32_t samples) {
  IDLE_TASK;
  REQUIRE(t->in == 0, -200547, "An earlier write fixed the buffer size.");
  allocate(t, samples);
  return 0;
}

static int reserve(Task *t) {
  for (Task *other = tasks; other < tasks + MAX_TASKS; other++)
    REQUIRE(other == t || !other->handle || !other->isReserved || other->isOutput != t->isOutput,
            -50103, "The resource is reserved.");
  REQUIRE(!t->followsOutput || ask("routesClock", 0), -89136, "The hardware cannot make this route.");
  t->isReserved = 1;
  return 0;
}

int32_t DAQmxTaskControl(void *handle, int32_t action) {
  IDLE_TASK;
  REQUIRE(action == 3, -200077, "The action is not supported.");
  return reserve(t) ?: status;
}

int32_t DAQmxStartTask(void *handle) {
  TASK;
  REQUIRE(!t->isRunning, -200479, "The task is running.");
  REQUIRE(!t->isOutput || t->in > 0, -200462, "The output buffer is empty.");
  REQUIRE(!t->isOutput || t->in > 1, -200609, "The output buffer holds too few samples.");
  int refusal = reserve(t);
  if (refusal) return refusal;
  t->isRunning = 1;
  /* The clock runs at once, so inputs that start after it have missed some edges. */
  if (t->isOutput) tick(7);
  return status;
}

/* The last sample stays on the pin. */
int32_t DAQmxStopTask(void *handle) {
  TASK;
  t->isRunning = t->isReserved = 0;
  return 0;
}

int32_t DAQmxClearTask(void *handle) {
  TASK;
  free(t->ring);
  *t = (Task){0};
  return 0;
}

/* ---- Data, interleaved ---- */

int32_t DAQmxWriteAnalogF64(void *handle, int32_t count, uint32_t autoStart, double timeout,
                            uint32_t layout, double *volts, int32_t *written, void *reserved) {
  *written = 0;
  TASK;
  REQUIRE(t->isOutput && layout == 1 && !reserved, -200077, "The value is not supported.");
  for (int i = 0; i < count * t->channels; i++)
    REQUIRE(fabs(volts[i]) <= t->rangeV[0], -200561, "A sample is outside the channel's limits.");
  if (!t->isTimed) {
    REQUIRE(autoStart && count == 1, -200846, "An untimed write must start its task.");
    int refusal = reserve(t);
    double done;
    if (!refusal) exchange("pins", volts, t->channels, &done, 1);
    *written = !refusal;
    return refusal;
  }
  REQUIRE(!t->failure, t->failure, "The generation stopped, because new samples came too late.");
  REQUIRE(count * t->channels % 2 == 0, -200692, "The total number of samples must be even.");
  if (!t->size) allocate(t, count);
  int64_t room = t->size - (t->in - t->out);
  REQUIRE(t->isRunning || count <= room, -200293, "The buffer is full and the task is not running.");
  *written = fmin(room, ask("writable", count));
  for (int k = 0; k < *written; k++, t->in++)
    memcpy(t->ring + t->in % t->size * t->channels, volts + k * t->channels, t->channels * sizeof(double));
  REQUIRE(*written == count, -200292, "Some samples could not be written in time.");
  return status;
}

int32_t DAQmxReadAnalogF64(void *handle, int32_t count, double timeout, uint32_t layout, double *volts,
                           uint32_t capacity, int32_t *read, void *reserved) {
  *read = 0;
  TASK;
  REQUIRE(!t->isOutput && layout == 1 && !reserved, -200077, "The value is not supported.");
  REQUIRE(t->isRunning, -200278, "The acquisition is not running.");
  REQUIRE(capacity >= count * t->channels, -200229, "The array is too small.");
  REQUIRE(t->rateHz / count < 1000, -200361, "The device's memory overflowed.");
  tick(ask("stalledSamples", t->rateHz));
  int wanted = ask("readable", count);
  tick(wanted - (t->in - t->out));
  REQUIRE(!t->failure, t->failure, "Samples were overwritten before they were read.");
  *read = fmin(wanted, t->in - t->out);
  for (int k = 0; k < *read; k++, t->out++)
    memcpy(volts + k * t->channels, t->ring + t->out % t->size * t->channels, t->channels * sizeof(double));
  REQUIRE(*read == count, -200284, "Some samples were not acquired in time.");
  return status;
}

/* ---- Properties ---- */

static int give(const void *value, uint32_t count, size_t each, void *into, uint32_t capacity) {
  if (capacity == 0) return count;
  REQUIRE(capacity >= count, -200228, "The buffer is too small.");
  memcpy(into, value, count * each);
  return 0;
}
#define GIVE_TEXT(text) return give(text, strlen(text) + 1, 1, into, capacity)
#define TASK_VALUE(name, value) int32_t DAQmx##name(void *handle, double *into) { TASK; *into = value; return 0; }
#define DEVICE_VALUE(name, type, value) int32_t DAQmx##name(const char *device, type *into) { DEVICE; *into = value; return 0; }

TASK_VALUE(GetSampClkRate, t->rateHz)
TASK_VALUE(GetSampClkMaxRate, t->isOutput ? AO_MAX_HZ : AI_MAX_HZ / t->channels)
TASK_VALUE(GetSampClkTimebaseRate, TIMEBASE_HZ)
DEVICE_VALUE(GetDevSerialNum, uint32_t, 0x1A2B3C)
DEVICE_VALUE(GetDevIsSimulated, uint32_t, 0)
DEVICE_VALUE(GetDevAIMaxSingleChanRate, double, AI_MAX_HZ)
DEVICE_VALUE(GetDevAIMaxMultiChanRate, double, AI_MAX_HZ)
DEVICE_VALUE(GetDevAOMaxRate, double, AO_MAX_HZ)
DEVICE_VALUE(GetDevAOSampClkSupported, uint32_t, ask("hasOutputClock", 0))
DEVICE_VALUE(GetDevAISimultaneousSamplingSupported, uint32_t, ask("isSimultaneous", 0))

int32_t DAQmxGetAIConvRate(void *handle, double *into) {
  TASK;
  REQUIRE(convertGapS(t) > 0, -200452, "The property does not apply.");
  *into = 1 / convertGapS(t);
  return 0;
}

int32_t DAQmxGetAIMax(void *handle, const char *name, double *into) {
  TASK;
  int channel = -1;
  sscanf(name, "Dev1/ai%d", &channel);
  REQUIRE(channel >= 0 && channel < t->channels, -200170, "The channel does not exist.");
  *into = t->rangeV[channel];
  return 0;
}

int32_t DAQmxGetAIResolution(void *handle, const char *name, double *into) {
  TASK;
  REQUIRE(!t->isOutput && t->channels > 0, -200452, "The property does not apply.");
  *into = 16;
  return 0;
}

int32_t DAQmxSetWriteRegenMode(void *handle, int32_t mode) {
  IDLE_TASK;
  t->regenerates = mode != 10158;
  return 0;
}

int32_t DAQmxSetAICoupling(void *handle, const char *name, int32_t value) { IDLE_TASK; return 0; }
int32_t DAQmxSetAOIdleOutputBehavior(void *handle, const char *name, int32_t value) {
  return fail(-200452, "The property does not apply.");
}
int32_t DAQmxGetSampClkTerm(void *handle, char *into, uint32_t capacity) {
  TASK;
  GIVE_TEXT(t->isOutput ? AO_CLOCK : "/Dev1/ai/SampleClock");
}
int32_t DAQmxGetSysDevNames(char *into, uint32_t capacity) { ENTER; GIVE_TEXT("Dev1"); }
int32_t DAQmxGetSysNIDAQMajorVersion(uint32_t *into) { *into = 24; return 0; }
int32_t DAQmxGetDevProductType(const char *device, char *into, uint32_t capacity) { DEVICE; GIVE_TEXT("stand-in"); }

int32_t DAQmxGetDevAIVoltageRngs(const char *device, double *into, uint32_t capacity) {
  DEVICE;
  double ends[14];
  for (int i = 0; i < 14; i++) ends[i] = (i % 2 ? 1 : -1) * RANGES_V[i / 2];
  return give(ends, 14, sizeof(double), into, capacity);
}

int32_t DAQmxGetDevAOVoltageRngs(const char *device, double *into, uint32_t capacity) {
  DEVICE;
  return give((double[]){0, 5, -5, 5, -10, 10}, 6, sizeof(double), into, capacity);
}

int32_t DAQmxGetExtendedErrorInfo(char *into, uint32_t capacity) { GIVE_TEXT(errorText); }
int32_t DAQmxGetErrorString(int32_t code, char *into, uint32_t capacity) {
  GIVE_TEXT(code == 200011 ? "The rate leaves too little settling time." : "A warning.");
}
