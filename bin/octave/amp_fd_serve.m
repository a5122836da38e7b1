% Serves one plug-in until amp-fd ends. src/plugins/foreign/messages.ts describes the messages.
% The nested functions share the variables of this one, which a plug-in cannot clear as it can global ones.
function amp_fd_serve(plugin, handle_of)
  crash_dumps_octave_core(false);
  % The exchange keeps standard input and output, so whatever the plug-in prints goes to standard error.
  inbox = fopen(merge(ispc(), "NUL", "/dev/null"), "rb");
  outbox = fopen(merge(ispc(), "NUL", "/dev/null"), "wb");
  setappdata(0, "amp_fd_streams", [inbox, outbox]);
  dup2(stdin, inbox);
  dup2(stdout, outbox);
  dup2(stderr, stdout);
  fwrite(outbox, "\0amp-fd\0");
  fflush(outbox);

  [folder, stem] = fileparts(plugin);
  addpath(folder);
  searched_path = "";
  solver = trial = defaults = going = is_first = started = [];

  function send(kind, payload, type, seconds)
    if nargin < 4, seconds = 0; end
    fwrite(outbox, [kind, seconds, numel(payload) * sizeof(cast(0, type))], "double");
    fwrite(outbox, payload, type);
    fflush(outbox);
  end

  function [payload, kind] = receive(type)
    header = fread(inbox, 3, "double");
    if numel(header) < 3, exit(0); end
    kind = header(1);
    payload = [];
    if header(3) > 0, payload = fread(inbox, header(3) / sizeof(cast(0, type)), ["*" type]); end
  end

  function send_failure(fault)
    about = struct("message", strtrim(regexprep(fault.message, "\\s+", " ")));
    own = fault.stack(strcmp({fault.stack.file}, plugin));
    if !isempty(own) && own(1).line > 0, about.line = own(1).line; end
    send(6, uint8(to_json(about)), "uint8");
  end

  % Names the user's own functions that the plug-in can reach, whenever the path has changed.
  function send_loaded()
    if strcmp(searched_path, path()), return; end
    searched_path = path();
    send(7, uint8(jsonencode(reachable_files(plugin))), "uint8");
  end

  function image = product(kind, vector, count)
    send(kind, doubles(vector, count, "the vector of a product"), "double");
    image = receive("double");
  end

  function H = receive_matrix()
    m = trial.rows;
    n = trial.cols;
    entries = receive(merge(strcmp(trial.form, "tiles"), "int16", "double"));
    switch trial.form
      case "products"
        multiply = @product;
        H = struct("rows", m, "cols", n, "forward", @(x) multiply(3, x, n), "adjoint", @(r) multiply(4, r, m));
      case "doubles"
        H = reshape(entries, n, m)';
      otherwise
        % Tiles of 8 x 8, in which pairs of rows are interleaved.
        tiles = ceil([m, n] / 8);
        H = reshape(permute(reshape(entries, 2, 8, 4, tiles(2), tiles(1)), [1 3 5 2 4]), 8 * tiles);
        H = double(H(1:m, 1:n)) * trial.scale;
    end
  end

  function answer = report(x)
    seconds = toc(started);
    if !going, error("host:stopped", "report has said no"); end
    % An image is stored row after row.
    if isfield(trial, "shape") && isequal(size(x), trial.shape(:)'), x = reshape(x.', [], 1); end
    estimate = doubles(x, trial.cols, "its estimate");
    if is_first, send_loaded(); end
    send(2, estimate, "double", seconds);
    [~, kind] = receive("uint8");
    answer = going = kind == 2;
    is_first = false;
    started = tic();
  end

  function run_trial()
    y = receive("double");
    given = {receive_matrix(), y, @report, options_of(trial, defaults)};
    if nargin(solver) >= 0, given = given(1:min(nargin(solver), 4)); end
    rand("state", trial.seed);
    randn("state", trial.seed);
    going = is_first = true;
    started = tic();
    try
      solver(given{:});
    catch fault
      if !strcmp(fault.identifier, "host:stopped")
        send_failure(fault);
        return;
      end
    end
    send(5, [], "uint8");
  end

  try
    solver = handle_of(stem);
    description = describe(plugin, solver);
  catch refusal
    send_failure(refusal);
    return;
  end
  defaults = description.defaults;
  send_loaded();
  send(1, uint8(to_json(description)), "uint8");
  while true
    trial = with_doubles(jsondecode(char(receive("uint8")')));
    run_trial();
  end
end

function about = describe(plugin, solve)
  [~, name] = fileparts(plugin);
  found = canonicalize_file_name(file_in_loadpath([name ".m"]));
  if !strcmp(found, plugin), error("%s comes before it on Octave's path; rename one of them", found); end
  answers = {struct(), struct()};
  if nargout(solve) > 0, [answers{1:min(nargout(solve), 2)}] = solve(); end
  about = answers{2};
  about.defaults = answers{1};
  about.version = OCTAVE_VERSION;
end

function options = options_of(trial, defaults)
  options = trial.options;
  for [value, key] = trial.options
    % An option has the class of its default, unless that would change its value.
    if isnumeric(value) && cast(value, class(defaults.(key))) == value
      options.(key) = cast(value, class(defaults.(key)));
    end
  end
  options.seed = trial.seed;
  if isfield(trial, "model"), options.model = trial.model; end
  if isfield(trial, "shape") && !isfield(options, "shape"), options.shape = trial.shape(:)'; end
end

% Writes numbers in full. jsonencode keeps 15 decimals, so it would write 1e-16 as 0.
function text = to_json(value)
  if isstruct(value) && isscalar(value)
    fields = cellfun(@(key) [jsonencode(key) ":" to_json(value.(key))], fieldnames(value), "UniformOutput", false);
    text = ["{" strjoin(fields', ",") "}"];
  elseif isnumeric(value) && isscalar(value) && isreal(value) && isfinite(value)
    text = sprintf("%.17g", value);
  else
    text = jsonencode(value);
  end
end

% Reads the numbers that were sent as text. jsondecode gives their key, "$double", a valid name.
function value = with_doubles(value)
  if isfield(value, "x_double")
    value = str2double(value.x_double);
  elseif isstruct(value)
    for [inner, key] = value, value.(key) = with_doubles(inner); end
  end
end

function files = reachable_files(plugin)
  files = {plugin};
  k = 0;
  while ++k <= numel(files)
    for word = unique(regexp(fileread(files{k}), "[A-Za-z]\\w*", "match"))
      name = [word{1} ".m"];
      for file = {fullfile(fileparts(files{k}), "private", name), file_in_loadpath(name)}
        own = ischar(file{1}) && isfile(file{1}) && !startsWith(file{1}, fullfile(OCTAVE_HOME, "share"));
        if own && !any(strcmp(files, file{1})), files(end + 1) = file; end
      end
    end
  end
end

function values = doubles(values, count, name)
  if !(isvector(values) && numel(values) == count && isreal(values))
    error("%s is %s, where it needs %d real entries", name, mat2str(size(values)), count);
  end
  values = full(double(values));
end
