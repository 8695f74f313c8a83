openapi: 3.0.3
info:
  title: ISO Portal API
  version: '1'
  description: 'Send a token as `Authorization: Bearer TOKEN`. An agent adds `Acting-For:
    PARTICIPANT_ID`. Money and energy are decimal strings.'
paths:
  /api/v1/account/:
    get:
      operationId: account_retrieve
      description: Your balance, and the statements and invoices that are not yet
        settled.
      tags:
      - account
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Account'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/account-items/:
    get:
      operationId: account_items_list
      description: Every statement and invoice on your account, settled or not.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - account-items
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedOpenItemList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adjustments/:
    get:
      operationId: adjustments_list
      description: 'Manual adjustment (103.4(19)(2)). Its states are: proposed, approved,
        rejected.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - adjustments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAdjustmentList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: adjustments_create
      description: Propose a manual adjustment. Once approved, it goes on the next
        final statement.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - adjustments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StatementsAdjustmentRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/StatementsAdjustmentRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Adjustment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adjustments/{number}/:
    get:
      operationId: adjustments_retrieve
      description: 'Manual adjustment (103.4(19)(2)). Its states are: proposed, approved,
        rejected.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adjustments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Adjustment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adjustments/{number}/approve/:
    post:
      operationId: adjustments_approve_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adjustments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Adjustment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adjustments/{number}/documents/{document}/:
    get:
      operationId: adjustments_documents_retrieve
      description: 'Manual adjustment (103.4(19)(2)). Its states are: proposed, approved,
        rejected.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adjustments
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adjustments/{number}/messages/:
    post:
      operationId: adjustments_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adjustments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adjustments/{number}/reject/:
    post:
      operationId: adjustments_reject_create
      description: 'Reject. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adjustments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Adjustment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adjustments/{number}/timeline/:
    get:
      operationId: adjustments_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adjustments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/:
    get:
      operationId: adverse_changes_list
      description: 'Material adverse change (103.3(8)). Its states are: reported,
        suspended, assessed, terminated.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - adverse-changes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAdverseChangeList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/:
    get:
      operationId: adverse_changes_retrieve
      description: 'Material adverse change (103.3(8)). Its states are: reported,
        suspended, assessed, terminated.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdverseChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/close/:
    post:
      operationId: adverse_changes_close_create
      description: 'Close with no remedy. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdverseChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/demand/:
    post:
      operationId: adverse_changes_demand_create
      description: 'Demand security or prepayment. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditRemedyRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditRemedyRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdverseChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/documents/{document}/:
    get:
      operationId: adverse_changes_documents_retrieve
      description: 'Material adverse change (103.3(8)). Its states are: reported,
        suspended, assessed, terminated.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/messages/:
    post:
      operationId: adverse_changes_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/reinstate/:
    post:
      operationId: adverse_changes_reinstate_create
      description: 'Lift the suspension. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdverseChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/suspend/:
    post:
      operationId: adverse_changes_suspend_create
      description: 'Suspend. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdverseChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/terminate/:
    post:
      operationId: adverse_changes_terminate_create
      description: 'Terminate. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdverseChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/{number}/timeline/:
    get:
      operationId: adverse_changes_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - adverse-changes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/adverse-change/:
    post:
      operationId: adverse_changes_adverse_change_create
      description: Report a material adverse change. Yours or your guarantor's, within
        two business days.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - adverse-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditChangeRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditChangeRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdverseChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/adverse-changes/learned-change/:
    post:
      operationId: adverse_changes_learned_change_create
      description: Record a material adverse change. One that the ISO has learned
        of itself.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - adverse-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditLearnedChangeRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditLearnedChangeRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AdverseChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/:
    get:
      operationId: agents_list
      description: 'Appointment of an agent (201.2). Its states are: submitted, approved,
        ended, rejected, withdrawn.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - agents
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAgentAppointmentList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: agents_create
      description: Appoint an agent. Its users can then act for you, within the scope
        that you give.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - agents
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsAgentRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsAgentRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AgentAppointment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/{number}/:
    get:
      operationId: agents_retrieve
      description: 'Appointment of an agent (201.2). Its states are: submitted, approved,
        ended, rejected, withdrawn.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - agents
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AgentAppointment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/{number}/approve/:
    post:
      operationId: agents_approve_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - agents
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsAgentApprovalRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsAgentApprovalRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AgentAppointment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/{number}/documents/{document}/:
    get:
      operationId: agents_documents_retrieve
      description: 'Appointment of an agent (201.2). Its states are: submitted, approved,
        ended, rejected, withdrawn.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - agents
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/{number}/end/:
    post:
      operationId: agents_end_create
      description: 'End the appointment. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - agents
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AgentAppointment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/{number}/messages/:
    post:
      operationId: agents_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - agents
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/{number}/reject/:
    post:
      operationId: agents_reject_create
      description: 'Reject. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - agents
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AgentAppointment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/{number}/timeline/:
    get:
      operationId: agents_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - agents
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/agents/{number}/withdraw/:
    post:
      operationId: agents_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - agents
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AgentAppointment'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/:
    get:
      operationId: applications_list
      description: 'Application (201.1). Its states are: draft, submitted, in_review,
        waiting, approved, rejected, withdrawn, discarded.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - applications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedApplicationList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: applications_create
      description: Apply to be a pool participant. Only the legal name is needed to
        save a draft. The ISO sees nothing until you submit.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsApplicationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsApplicationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/:
    get:
      operationId: applications_retrieve
      description: 'Application (201.1). Its states are: draft, submitted, in_review,
        waiting, approved, rejected, withdrawn, discarded.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/acknowledge/:
    post:
      operationId: applications_acknowledge_create
      description: Acknowledge. This confirms that the ISO has the application, its
        documents and its fee.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/add-asset/:
    post:
      operationId: applications_add_asset_create
      description: 'Add an asset. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsIntendedAssetRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsIntendedAssetRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/answer/:
    post:
      operationId: applications_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/approve/:
    post:
      operationId: applications_approve_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsApprovalRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsApprovalRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/ask/:
    post:
      operationId: applications_ask_create
      description: Ask for information. The 20-day clock stops until the applicant
        answers.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/discard/:
    post:
      operationId: applications_discard_create
      description: 'Discard the draft. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/documents/{document}/:
    get:
      operationId: applications_documents_retrieve
      description: 'Application (201.1). Its states are: draft, submitted, in_review,
        waiting, approved, rejected, withdrawn, discarded.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/edit/:
    post:
      operationId: applications_edit_create
      description: 'Edit the details. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsApplicationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsApplicationRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/messages/:
    post:
      operationId: applications_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/reject/:
    post:
      operationId: applications_reject_create
      description: 'Reject. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/remove-asset/:
    post:
      operationId: applications_remove_asset_create
      description: 'Remove an asset. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsRemoveAssetRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsRemoveAssetRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/submit/:
    post:
      operationId: applications_submit_create
      description: Submit. The ISO acknowledges in 5 business days, and decides in
        20.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsSubmitRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsSubmitRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/timeline/:
    get:
      operationId: applications_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/applications/{number}/withdraw/:
    post:
      operationId: applications_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - applications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Application'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/assets/:
    get:
      operationId: assets_list
      description: Your assets, and when you hold them.
      parameters:
      - in: query
        name: code
        schema:
          type: string
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: participant
        schema:
          type: string
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: 830d3f73804482ba
          title: Operating status
          enum:
          - active
          - inactive
          - retired
          - suspended
        description: |-
          * `active` - Active
          * `inactive` - Inactive
          * `suspended` - Suspended
          * `retired` - Retired
      tags:
      - assets
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAssetList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/audit-trail/:
    get:
      operationId: audit_trail_list
      description: Who changed what for your organisation, and when; newest first.
      parameters:
      - in: query
        name: action
        schema:
          type: string
        description: Such as `token.issued`.
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: from_date
        schema:
          type: string
          format: date
        description: In Alberta.
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: to_date
        schema:
          type: string
          format: date
        description: Included.
      tags:
      - audit-trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAuditEntryList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/:
    get:
      operationId: capacity_changes_list
      description: 'Contract capacity change (Tariff 5.3). Its states are: submitted,
        waiting, denied, withdrawn, approved, applied.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - capacity-changes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedCapacityChangeList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: capacity_changes_create
      description: Change a contract capacity. This request is your notice.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - capacity-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffChangeRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffChangeRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/:
    get:
      operationId: capacity_changes_retrieve
      description: 'Contract capacity change (Tariff 5.3). Its states are: submitted,
        waiting, denied, withdrawn, approved, applied.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/answer/:
    post:
      operationId: capacity_changes_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/approve/:
    post:
      operationId: capacity_changes_approve_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffChangeApprovalRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffChangeApprovalRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/ask/:
    post:
      operationId: capacity_changes_ask_create
      description: 'Ask for information. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/deny/:
    post:
      operationId: capacity_changes_deny_create
      description: 'Deny. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/documents/{document}/:
    get:
      operationId: capacity_changes_documents_retrieve
      description: 'Contract capacity change (Tariff 5.3). Its states are: submitted,
        waiting, denied, withdrawn, approved, applied.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/messages/:
    post:
      operationId: capacity_changes_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/timeline/:
    get:
      operationId: capacity_changes_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/capacity-changes/{number}/withdraw/:
    post:
      operationId: capacity_changes_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - capacity-changes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CapacityChange'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/complaints/:
    get:
      operationId: complaints_list
      description: 'Complaint (103.12(7)). Its states are: submitted, assessing, declined,
        answered.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - complaints
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedComplaintList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: complaints_create
      description: Complain about compliance. The ISO keeps the source of a complaint
        confidential.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - complaints
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComplianceComplaintRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ComplianceComplaintRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Complaint'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/complaints/{number}/:
    get:
      operationId: complaints_retrieve
      description: 'Complaint (103.12(7)). Its states are: submitted, assessing, declined,
        answered.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - complaints
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Complaint'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/complaints/{number}/accept/:
    post:
      operationId: complaints_accept_create
      description: 'Open an assessment. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - complaints
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComplianceInquiryRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ComplianceInquiryRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Complaint'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/complaints/{number}/conclude/:
    post:
      operationId: complaints_conclude_create
      description: 'Give the outcome. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - complaints
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Complaint'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/complaints/{number}/decline/:
    post:
      operationId: complaints_decline_create
      description: 'Decline. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - complaints
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Complaint'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/complaints/{number}/documents/{document}/:
    get:
      operationId: complaints_documents_retrieve
      description: 'Complaint (103.12(7)). Its states are: submitted, assessing, declined,
        answered.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - complaints
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/complaints/{number}/messages/:
    post:
      operationId: complaints_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - complaints
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/complaints/{number}/timeline/:
    get:
      operationId: complaints_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - complaints
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/:
    get:
      operationId: compliance_cases_list
      description: 'Compliance case (103.12). Its states are: screening, waiting,
        assessing, dropped, cleared, referred.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - compliance-cases
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedComplianceCaseList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: compliance_cases_create
      description: Open a compliance case. The participant sees it once you write
        to it.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - compliance-cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComplianceInquiryRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ComplianceInquiryRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComplianceCase'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/:
    get:
      operationId: compliance_cases_retrieve
      description: 'Compliance case (103.12). Its states are: screening, waiting,
        assessing, dropped, cleared, referred.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComplianceCase'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/answer/:
    post:
      operationId: compliance_cases_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComplianceCase'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/ask/:
    post:
      operationId: compliance_cases_ask_create
      description: 'Request information. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComplianceInformationRequestRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ComplianceInformationRequestRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComplianceCase'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/clear/:
    post:
      operationId: compliance_cases_clear_create
      description: 'Close without referral. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComplianceClosingRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ComplianceClosingRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComplianceCase'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/documents/{document}/:
    get:
      operationId: compliance_cases_documents_retrieve
      description: 'Compliance case (103.12). Its states are: screening, waiting,
        assessing, dropped, cleared, referred.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/drop/:
    post:
      operationId: compliance_cases_drop_create
      description: 'Drop. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComplianceCase'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/messages/:
    post:
      operationId: compliance_cases_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/refer/:
    post:
      operationId: compliance_cases_refer_create
      description: Refer. This gives the participant written notice. Send the referral
        itself to the body named.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComplianceReferralRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ComplianceReferralRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ComplianceCase'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/compliance-cases/{number}/timeline/:
    get:
      operationId: compliance_cases_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - compliance-cases
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contracted-positions/:
    get:
      operationId: contracted_positions_list
      description: Each of your assets' instructions against its readings in a month,
        up to the latest reading.
      parameters:
      - in: query
        name: period
        schema:
          type: string
          minLength: 1
        description: YYYY-MM
        required: true
      tags:
      - contracted-positions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/AssetPosition'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contributions/:
    get:
      operationId: contributions_list
      description: 'Generating unit owner''s contribution (Tariff 7). Its states are:
        held, assessed, refunded.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - contributions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedContributionList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: contributions_create
      description: Invoice an owner's contribution. It is refunded over the nine years
        after the initial contract capacity date.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - contributions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffContributionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffContributionRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Contribution'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contributions/{number}/:
    get:
      operationId: contributions_retrieve
      description: 'Generating unit owner''s contribution (Tariff 7). Its states are:
        held, assessed, refunded.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - contributions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Contribution'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contributions/{number}/assess/:
    post:
      operationId: contributions_assess_create
      description: 'Assess a year. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - contributions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffYearRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffYearRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Contribution'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contributions/{number}/documents/{document}/:
    get:
      operationId: contributions_documents_retrieve
      description: 'Generating unit owner''s contribution (Tariff 7). Its states are:
        held, assessed, refunded.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - contributions
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contributions/{number}/messages/:
    post:
      operationId: contributions_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - contributions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contributions/{number}/refund/:
    post:
      operationId: contributions_refund_create
      description: 'Refund. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - contributions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Contribution'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/contributions/{number}/timeline/:
    get:
      operationId: contributions_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - contributions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/:
    get:
      operationId: cost_claims_list
      description: 'Cost claim (103.4(5)). Its states are: submitted, waiting, assessed,
        approved, rejected, withdrawn.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - cost-claims
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedCostClaimList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: cost_claims_create
      description: Claim costs. For a long lead time directive, a cancelled outage
        or a markets suspension.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - cost-claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ClaimsClaimRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ClaimsClaimRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostClaim'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/:
    get:
      operationId: cost_claims_retrieve
      description: 'Cost claim (103.4(5)). Its states are: submitted, waiting, assessed,
        approved, rejected, withdrawn.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostClaim'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/answer/:
    post:
      operationId: cost_claims_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostClaim'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/approve/:
    post:
      operationId: cost_claims_approve_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostClaim'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/ask/:
    post:
      operationId: cost_claims_ask_create
      description: 'Ask for information. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostClaim'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/assess/:
    post:
      operationId: cost_claims_assess_create
      description: 'Assess. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ClaimsAssessmentRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ClaimsAssessmentRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostClaim'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/documents/{document}/:
    get:
      operationId: cost_claims_documents_retrieve
      description: 'Cost claim (103.4(5)). Its states are: submitted, waiting, assessed,
        approved, rejected, withdrawn.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/messages/:
    post:
      operationId: cost_claims_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/reject/:
    post:
      operationId: cost_claims_reject_create
      description: 'Reject. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostClaim'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/timeline/:
    get:
      operationId: cost_claims_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/cost-claims/{number}/withdraw/:
    post:
      operationId: cost_claims_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - cost-claims
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CostClaim'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/credit-position/:
    get:
      operationId: credit_position_retrieve
      description: Your obligations against your cover today (103.3).
      tags:
      - credit-position
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditPosition'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deadlines/:
    get:
      operationId: deadlines_list
      description: What you owe the ISO and what it owes you, and by when. One with
        no `rule` is a service target.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - in: query
        name: owed_by_iso
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: reference
        schema:
          type: string
      tags:
      - deadlines
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDeadlineList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/deadlines/{id}/:
    get:
      operationId: deadlines_retrieve
      description: What you owe the ISO and what it owes you, and by when. One with
        no `rule` is a service target.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this deadline.
        required: true
      tags:
      - deadlines
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Deadline'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/declarations/:
    get:
      operationId: declarations_list
      description: Declarations. Limited markets operations and markets suspensions.
        Rule 202.7.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - declarations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDeclarationRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: declarations_create
      description: Declare. It takes effect at once.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - declarations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DirectivesDeclarationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DeclarationRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/declarations/{id}/end/:
    post:
      operationId: declarations_end_create
      description: 'End. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - declarations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DeclarationRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/:
    get:
      operationId: defaults_list
      description: 'Payment default (103.7). Its states are: overdue, levied, paid,
        closed, mistaken.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - defaults
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPaymentDefaultList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/:
    get:
      operationId: defaults_retrieve
      description: 'Payment default (103.7). Its states are: overdue, levied, paid,
        closed, mistaken.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/accelerate/:
    post:
      operationId: defaults_accelerate_create
      description: 'Accelerate its settlement date. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DefaultsAccelerationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DefaultsAccelerationRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/add-costs/:
    post:
      operationId: defaults_add_costs_create
      description: 'Charge collection costs. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DefaultsCostsRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DefaultsCostsRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/close/:
    post:
      operationId: defaults_close_create
      description: 'Close. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/documents/{document}/:
    get:
      operationId: defaults_documents_retrieve
      description: 'Payment default (103.7). Its states are: overdue, levied, paid,
        closed, mistaken.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/levy/:
    post:
      operationId: defaults_levy_create
      description: Share the default charge. After 10 business days, and once its
        security is realised.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/messages/:
    post:
      operationId: defaults_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/realise/:
    post:
      operationId: defaults_realise_create
      description: 'Realise security. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DefaultsRealisingRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DefaultsRealisingRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/reinstate/:
    post:
      operationId: defaults_reinstate_create
      description: 'Lift the suspension. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/suspend/:
    post:
      operationId: defaults_suspend_create
      description: 'Suspend. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DefaultsSuspensionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DefaultsSuspensionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/terminate/:
    post:
      operationId: defaults_terminate_create
      description: 'Terminate. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaymentDefault'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/defaults/{number}/timeline/:
    get:
      operationId: defaults_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - defaults
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand/:
    get:
      operationId: demand_list
      description: Demand. Each figure stands for up to an hour. Files of the kind
        “demand” add to these.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: is_forecast
        schema:
          type: boolean
        description: Forecast
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - demand
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDemandRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: demand_create
      description: 'Enter demand. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - demand
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DispatchDemandRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/:
    get:
      operationId: demand_waivers_list
      description: 'Peak metered demand waiver (Tariff 11). Its states are: submitted,
        waiting, denied, withdrawn, granted.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - demand-waivers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDemandWaiverList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: demand_waivers_create
      description: Ask to waive a peak demand. Within 7 business days of the month's
        end. Waived hours do not count toward billing capacity.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - demand-waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffDemandWaiverRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffDemandWaiverRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandWaiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/:
    get:
      operationId: demand_waivers_retrieve
      description: 'Peak metered demand waiver (Tariff 11). Its states are: submitted,
        waiting, denied, withdrawn, granted.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandWaiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/answer/:
    post:
      operationId: demand_waivers_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandWaiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/ask/:
    post:
      operationId: demand_waivers_ask_create
      description: 'Ask for information. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandWaiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/deny/:
    post:
      operationId: demand_waivers_deny_create
      description: 'Deny. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandWaiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/documents/{document}/:
    get:
      operationId: demand_waivers_documents_retrieve
      description: 'Peak metered demand waiver (Tariff 11). Its states are: submitted,
        waiting, denied, withdrawn, granted.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/grant/:
    post:
      operationId: demand_waivers_grant_create
      description: 'Grant. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandWaiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/messages/:
    post:
      operationId: demand_waivers_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/timeline/:
    get:
      operationId: demand_waivers_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/demand-waivers/{number}/withdraw/:
    post:
      operationId: demand_waivers_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - demand-waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DemandWaiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/directives/:
    get:
      operationId: directives_list
      description: Directives. Instructions outside the merit order, including must-run
        and rebalancing. Rule 301.2.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: kind
        schema:
          type: string
          x-spec-enum-id: 6293ec2e7af0e012
          enum:
          - cancel_outage
          - constrained_down
          - curtail_opportunity
          - long_lead
          - must_run
          - other
          - rebalancing
          - reserve
          - shed_load
          - surplus
        description: |-
          Kind

          * `must_run` - Transmission must-run, at least
          * `rebalancing` - Constraint rebalancing, up by
          * `long_lead` - Long lead time energy, at least
          * `constrained_down` - Constrained down, at most
          * `surplus` - Supply surplus, down to
          * `curtail_opportunity` - Curtail demand opportunity service by
          * `shed_load` - Shed firm load
          * `cancel_outage` - Cancel an outage
          * `reserve` - Deliver operating reserve
          * `other` - Other
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - directives
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDirectiveRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: directives_create
      description: 'Issue a directive. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - directives
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DirectivesDirectiveRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DirectiveRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/directives/{id}/acknowledge/:
    post:
      operationId: directives_acknowledge_create
      description: 'Acknowledge. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - directives
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DirectiveRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/directives/{id}/end/:
    post:
      operationId: directives_end_create
      description: 'End. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - directives
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DirectiveRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/directives/{id}/unable/:
    post:
      operationId: directives_unable_create
      description: 'Cannot comply. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - directives
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DirectivesInabilityRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DirectiveRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dispatches/:
    get:
      operationId: dispatches_list
      description: Dispatches. Acknowledge each within two minutes. Acknowledging
        an asset's latest answers its earlier ones. Rule 201.7.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: waiting
        schema:
          type: boolean
        description: Not acknowledged
      tags:
      - dispatches
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDispatchRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: dispatches_create
      description: 'Dispatch to the latest demand. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - dispatches
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DispatchRows'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dispatches/{id}/acknowledge/:
    post:
      operationId: dispatches_acknowledge_create
      description: 'Acknowledge. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - dispatches
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DispatchRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/:
    get:
      operationId: disputes_list
      description: 'Dispute (103.2). Its states are: submitted, late, acknowledged,
        decided, objected, referred, closed, refused, withdrawn.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - disputes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDisputeList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/:
    get:
      operationId: disputes_retrieve
      description: 'Dispute (103.2). Its states are: submitted, late, acknowledged,
        decided, objected, referred, closed, refused, withdrawn.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/accept/:
    post:
      operationId: disputes_accept_create
      description: 'Accept the decision. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/acknowledge/:
    post:
      operationId: disputes_acknowledge_create
      description: 'Acknowledge. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DisputesAcknowledgementRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DisputesAcknowledgementRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/admit/:
    post:
      operationId: disputes_admit_create
      description: 'Admit. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/conclude/:
    post:
      operationId: disputes_conclude_create
      description: 'Record the result. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DisputesDecisionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DisputesDecisionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/decide/:
    post:
      operationId: disputes_decide_create
      description: 'Decide. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DisputesDecisionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DisputesDecisionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/documents/{document}/:
    get:
      operationId: disputes_documents_retrieve
      description: 'Dispute (103.2). Its states are: submitted, late, acknowledged,
        decided, objected, referred, closed, refused, withdrawn.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/messages/:
    post:
      operationId: disputes_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/object/:
    post:
      operationId: disputes_object_create
      description: 'Object. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/refer/:
    post:
      operationId: disputes_refer_create
      description: 'Refer it. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DisputesReferralRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DisputesReferralRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/refuse/:
    post:
      operationId: disputes_refuse_create
      description: 'Refuse. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/timeline/:
    get:
      operationId: disputes_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/{number}/withdraw/:
    post:
      operationId: disputes_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/line/:
    post:
      operationId: disputes_line_create
      description: Dispute a statement's line. Its figures go with it. The statement
        is still to be paid in full.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DisputesLineRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DisputesLineRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/disputes/written/:
    post:
      operationId: disputes_written_create
      description: Submit a written dispute. To the ISO's general counsel, when informal
        efforts have failed.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - disputes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DisputesWrittenRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DisputesWrittenRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Dispute'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/:
    get:
      operationId: dos_qualifications_list
      description: 'Rate DOS pre-qualification (Tariff 9.2). Its states are: submitted,
        waiting, denied, withdrawn, qualified, disqualified.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - dos-qualifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedQualificationList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: dos_qualifications_create
      description: Pre-qualify for Rate DOS. It lasts a year. The fee goes on your
        next statement of account, whatever is decided.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - dos-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffQualificationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffQualificationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Qualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/:
    get:
      operationId: dos_qualifications_retrieve
      description: 'Rate DOS pre-qualification (Tariff 9.2). Its states are: submitted,
        waiting, denied, withdrawn, qualified, disqualified.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Qualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/answer/:
    post:
      operationId: dos_qualifications_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Qualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/approve/:
    post:
      operationId: dos_qualifications_approve_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffQualifyRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffQualifyRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Qualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/ask/:
    post:
      operationId: dos_qualifications_ask_create
      description: 'Ask for information. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Qualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/deny/:
    post:
      operationId: dos_qualifications_deny_create
      description: 'Deny. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Qualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/disqualify/:
    post:
      operationId: dos_qualifications_disqualify_create
      description: 'Disqualify. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffDisqualifyRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffDisqualifyRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Qualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/documents/{document}/:
    get:
      operationId: dos_qualifications_documents_retrieve
      description: 'Rate DOS pre-qualification (Tariff 9.2). Its states are: submitted,
        waiting, denied, withdrawn, qualified, disqualified.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/messages/:
    post:
      operationId: dos_qualifications_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/timeline/:
    get:
      operationId: dos_qualifications_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-qualifications/{number}/withdraw/:
    post:
      operationId: dos_qualifications_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Qualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-transactions/:
    get:
      operationId: dos_transactions_list
      description: 'Rate DOS transaction (Tariff 9.4). Its states are: submitted,
        approved, denied, withdrawn.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - dos-transactions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDosTransactionList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: dos_transactions_create
      description: Request a Rate DOS transaction. Once approved, it cannot be changed
        or cancelled.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - dos-transactions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffTransactionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/TariffTransactionRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DosTransaction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-transactions/{number}/:
    get:
      operationId: dos_transactions_retrieve
      description: 'Rate DOS transaction (Tariff 9.4). Its states are: submitted,
        approved, denied, withdrawn.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-transactions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DosTransaction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-transactions/{number}/approve/:
    post:
      operationId: dos_transactions_approve_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-transactions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DosTransaction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-transactions/{number}/deny/:
    post:
      operationId: dos_transactions_deny_create
      description: 'Deny. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-transactions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DosTransaction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-transactions/{number}/documents/{document}/:
    get:
      operationId: dos_transactions_documents_retrieve
      description: 'Rate DOS transaction (Tariff 9.4). Its states are: submitted,
        approved, denied, withdrawn.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-transactions
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-transactions/{number}/messages/:
    post:
      operationId: dos_transactions_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-transactions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-transactions/{number}/timeline/:
    get:
      operationId: dos_transactions_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-transactions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/dos-transactions/{number}/withdraw/:
    post:
      operationId: dos_transactions_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - dos-transactions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DosTransaction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/e-tags/:
    get:
      operationId: e_tags_list
      description: E-tags. Each is validated as it arrives. A late one counts only
        if the controller accepts it. Rule 203.6(7).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - e-tags
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTagRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/e-tags/{id}/accept/:
    post:
      operationId: e_tags_accept_create
      description: 'Accept. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - e-tags
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TagRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/events/:
    get:
      operationId: events_retrieve
      description: The notices as a feed, oldest first and up to 500 at a time. Its
        cursor misses none, and repeats none.
      parameters:
      - in: query
        name: after
        schema:
          type: string
          minLength: 1
          default: '0'
          pattern: ^[0-9]{1,18}$
        description: The last `cursor` you were given.
      tags:
      - events
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Events'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/facilities/:
    get:
      operationId: facilities_list
      description: Facilities. An asset can offer or bid once the ISO has its maximum
        capability.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - facilities
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedFacilityRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: facilities_create
      description: 'Set a capability. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - facilities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FacilitiesFacilityRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FacilityRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/findings/:
    get:
      operationId: findings_list
      description: Compliance findings. What daily monitoring has noticed. Participants
        do not see these. Rule 103.12.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: kind
        schema:
          type: string
          x-spec-enum-id: 1ece87326a03bdea
          enum:
          - fast_ramp
          - late_start
          - no_control
          - no_offer
          - slow_ramp
          - steady_state
          - wind_limit
        description: |-
          Finding

          * `steady_state` - Outside the variance, 203.4(3)
          * `slow_ramp` - Ramped too slowly, 203.4(4)
          * `fast_ramp` - Ramped too quickly, 203.4(4)
          * `late_start` - Did not start to ramp, 203.4(4)
          * `wind_limit` - Above its limit, 304.3(3)
          * `no_offer` - No offer, 203.1(3)
          * `no_control` - No offer control information, 201.3
      - in: query
        name: open
        schema:
          type: boolean
        description: Open
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - findings
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedFindingRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: findings_create
      description: 'Monitor a day. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - findings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComplianceMonitorRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FindingRows'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/findings/{id}/excuse/:
    post:
      operationId: findings_excuse_create
      description: 'Record an exception. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - findings
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ComplianceExceptionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FindingRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/findings/{id}/pursue/:
    post:
      operationId: findings_pursue_create
      description: 'Open a case. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - findings
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FindingRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/information-requests/:
    get:
      operationId: information_requests_list
      description: 'Request for financial information (103.3(8)(1)). Its states are:
        requested, provided, closed.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - information-requests
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedInformationRequestList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: information_requests_create
      description: Ask for financial information. From a participant, or its guarantor.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - information-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditInformationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditInformationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InformationRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/information-requests/{number}/:
    get:
      operationId: information_requests_retrieve
      description: 'Request for financial information (103.3(8)(1)). Its states are:
        requested, provided, closed.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - information-requests
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InformationRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/information-requests/{number}/close/:
    post:
      operationId: information_requests_close_create
      description: 'Close. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - information-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InformationRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/information-requests/{number}/documents/{document}/:
    get:
      operationId: information_requests_documents_retrieve
      description: 'Request for financial information (103.3(8)(1)). Its states are:
        requested, provided, closed.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - information-requests
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/information-requests/{number}/messages/:
    post:
      operationId: information_requests_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - information-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/information-requests/{number}/provide/:
    post:
      operationId: information_requests_provide_create
      description: 'Provide it. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - information-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InformationRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/information-requests/{number}/timeline/:
    get:
      operationId: information_requests_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - information-requests
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/interchange-transactions/:
    get:
      operationId: interchange_transactions_list
      description: Interchange transactions. Offer two hours ahead, and tag 20 minutes
        ahead. The schedule is what is settled. Rule 203.6.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - interchange-transactions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTransactionRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: interchange_transactions_create
      description: 'Offer or bid. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - interchange-transactions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/IntertiesInterchangeRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TransactionRows'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/interchange-transactions/{id}/curtail/:
    post:
      operationId: interchange_transactions_curtail_create
      description: 'Curtail. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - interchange-transactions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/IntertiesCapRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TransactionRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/interchange-transactions/{id}/tag/:
    post:
      operationId: interchange_transactions_tag_create
      description: 'Add an e-tag. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - interchange-transactions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/IntertiesTagRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TagRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/load-shares/:
    get:
      operationId: load_shares_list
      description: Load shed shares. Firm load is shed in proportion to these. Rule
        202.2(5).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - load-shares
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedShareRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: load_shares_create
      description: 'Set a share. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - load-shares
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DispatchShareRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ShareRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/loads/:
    post:
      operationId: loads_create
      description: 'For the ISO''s own systems: load a file of any kind, all or nothing.'
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - loads
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/LoadsLoadRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outcome'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/market-notices/:
    get:
      operationId: market_notices_list
      description: Market notices. Warnings, declarations and the reports that the
        rules have the ISO post.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - market-notices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedMarketNoticeRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: market_notices_create
      description: Post a notice. Every participant is sent it.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - market-notices
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DirectivesMarketNoticeRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MarketNoticeRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/:
    get:
      operationId: net_settlement_instructions_list
      description: Net settlement instructions (103.5). One party submits, and the
        other accepts before the gate.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: e8b65279963309d9
          enum:
          - declined
          - lapsed
          - proposed
          - registered
          - superseded
          - withdrawn
        description: |-
          * `proposed` - Proposed
          * `registered` - Registered
          * `declined` - Declined
          * `withdrawn` - Withdrawn
          * `lapsed` - Lapsed
          * `superseded` - Superseded
      tags:
      - net-settlement-instructions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedInstructionList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: net_settlement_instructions_create
      description: Net settlement instructions (103.5). One party submits, and the
        other accepts before the gate.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - net-settlement-instructions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NsiInstructionRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WarnedInstruction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/{number}/:
    get:
      operationId: net_settlement_instructions_retrieve
      description: Net settlement instructions (103.5). One party submits, and the
        other accepts before the gate.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          title: Registration number
        required: true
      tags:
      - net-settlement-instructions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WarnedInstruction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/{number}/accept/:
    post:
      operationId: net_settlement_instructions_accept_create
      description: Accept a proposed instruction.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          title: Registration number
        required: true
      tags:
      - net-settlement-instructions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WarnedInstruction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/{number}/decline/:
    post:
      operationId: net_settlement_instructions_decline_create
      description: Decline a proposed instruction.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          title: Registration number
        required: true
      tags:
      - net-settlement-instructions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WarnedInstruction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/{number}/deregister/:
    post:
      operationId: net_settlement_instructions_deregister_create
      description: Net settlement instructions (103.5). One party submits, and the
        other accepts before the gate.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          title: Registration number
        required: true
      tags:
      - net-settlement-instructions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NsiDeregistrationRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WarnedInstruction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/{number}/effect/:
    get:
      operationId: net_settlement_instructions_effect_retrieve
      description: What accepting a proposal would do to the security required of
        you.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          title: Registration number
        required: true
      tags:
      - net-settlement-instructions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Effect'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/{number}/notice/:
    get:
      operationId: net_settlement_instructions_notice_retrieve
      description: The notice that de-registering it needs today, and why.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          title: Registration number
        required: true
      tags:
      - net-settlement-instructions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DeregistrationNotice'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/{number}/withdraw/:
    post:
      operationId: net_settlement_instructions_withdraw_create
      description: Withdraw a proposed instruction.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          title: Registration number
        required: true
      tags:
      - net-settlement-instructions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WarnedInstruction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/file/:
    post:
      operationId: net_settlement_instructions_file_create
      description: Submit every row of a file, or none.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - net-settlement-instructions
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/LoadsReadingRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Instruction'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/net-settlement-instructions/preview/:
    post:
      operationId: net_settlement_instructions_preview_create
      description: What an instruction would do to the security required of you. Nothing
        is submitted.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - net-settlement-instructions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NsiInstructionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Effect'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/notices/:
    get:
      operationId: notices_list
      description: The inbox, newest first.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: event
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: reference
        schema:
          type: string
      - in: query
        name: unread
        schema:
          type: boolean
      tags:
      - notices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedNoticeList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/notices/{id}/:
    get:
      operationId: notices_retrieve
      description: The inbox, newest first.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this notice.
        required: true
      tags:
      - notices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Notice'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/notices/{id}/read/:
    post:
      operationId: notices_read_create
      description: Mark a notice as read.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this notice.
        required: true
      tags:
      - notices
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Notice'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/notices/read/:
    post:
      operationId: notices_read_all
      description: Mark every notice as read.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - notices
      security:
      - token: []
      responses:
        '204':
          description: No response body
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/offer-control/:
    get:
      operationId: offer_control_list
      description: Offer control information. Who controls each offer. It is due within
        30 days of the hour, and can be given ahead. Rule 201.3.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - offer-control
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedControlRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: offer_control_create
      description: 'Say who controls offers. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - offer-control
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OffersControlRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ControlRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/offer-extensions/:
    get:
      operationId: offer_extensions_list
      description: Extensions of time. After an outage of the portal, or in a supply
        surplus, the ISO may hold a day's gates open. Rule 201.4(4).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - offer-extensions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedExtensionRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: offer_extensions_create
      description: 'Extend the gates. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - offer-extensions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OffersExtensionRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExtensionRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/offers/:
    get:
      operationId: offers_list
      description: Offers and bids. The newest version for an hour counts; with none,
        the standing one does. Rules 203.1 and 203.3.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - offers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedOfferFullList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: offers_create
      description: Submit or restate. What you leave empty stays as it is. The blocks
        “none” withdraw a bid or dispatch down offer.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - offers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OffersOfferRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OfferFulls'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/offers-in-force/:
    get:
      operationId: offers_in_force_list
      description: The energy offer or bid that counts in each hour of a day, for
        one of your assets.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
          minLength: 1
        description: Asset
        required: true
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
        required: true
      tags:
      - offers-in-force
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/HourInForce'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/offers/file/:
    post:
      operationId: offers_file_create
      description: 'Submit a file. A row for each block: asset, date, he, price, mw;
        and, as needed, flexible, service, available_mw, minimum_stable_mw, ramp_rate,
        start_up_hours and reason.'
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - offers
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/DesksFileRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OfferFulls'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/offers/standing/:
    post:
      operationId: offers_standing_create
      description: Set a standing offer. A first one starts at the next noon gate.
        A change starts after the seven days already scheduled.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - offers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OffersStandingRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OfferFull'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/:
    get:
      operationId: outages_list
      description: 'Outage (306.5). Its states are: scheduled, requested, revising,
        ended, cancelled, refused, directed.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - outages
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedOutageList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: outages_create
      description: Report an outage. Of 5 MW or more, or 40 MW for a load. Also telephone
        the ISO about a forced one.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OutagesOutageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/OutagesOutageRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/:
    get:
      operationId: outages_retrieve
      description: 'Outage (306.5). Its states are: scheduled, requested, revising,
        ended, cancelled, refused, directed.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/agree/:
    post:
      operationId: outages_agree_create
      description: 'Agree. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/attest/:
    post:
      operationId: outages_attest_create
      description: 'Attest. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OutagesAttestationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/OutagesAttestationRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/cancel/:
    post:
      operationId: outages_cancel_create
      description: 'Cancel. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/direct/:
    post:
      operationId: outages_direct_create
      description: Direct its cancellation. Weigh the factors of 306.5(7)(7) in your
        reasons.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OutagesDirectionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/OutagesDirectionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/documents/{document}/:
    get:
      operationId: outages_documents_retrieve
      description: 'Outage (306.5). Its states are: scheduled, requested, revising,
        ended, cancelled, refused, directed.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/messages/:
    post:
      operationId: outages_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/refuse/:
    post:
      operationId: outages_refuse_create
      description: 'Refuse. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/revise/:
    post:
      operationId: outages_revise_create
      description: 'Revise. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OutagesOutageTermsRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/OutagesOutageTermsRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/timeline/:
    get:
      operationId: outages_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/outages/{number}/warn/:
    post:
      operationId: outages_warn_create
      description: Post an adequacy concern. Your text is posted for everyone, so
        do not name the asset.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - outages
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Outage'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/participants/:
    get:
      operationId: participants_list
      description: Your registration. Changes go through `registration-updates`.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - participants
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedParticipantList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/participants/{code}/:
    get:
      operationId: participants_retrieve
      description: Your registration. Changes go through `registration-updates`.
      parameters:
      - in: path
        name: code
        schema:
          type: string
          title: Participant ID
        required: true
      tags:
      - participants
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Participant'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/payments/:
    get:
      operationId: payments_list
      description: What the ISO has received from you (positive) and paid to you (negative).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - payments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPaymentList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/adequacy-two-years/:
    get:
      operationId: public_adequacy_two_years_list
      description: Adequacy for two years. What is left in each day's peak hour. Rule
        202.6(2).
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/AssessmentRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/adequacy-week/:
    get:
      operationId: public_adequacy_week_list
      description: Adequacy for seven days. What is left in each hour once load and
        spinning reserve are met. Rule 202.6(3).
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/AssessmentRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/agents/:
    get:
      operationId: public_agents_list
      description: Today's agents (201.2(6)).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPublicAgentList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/assets/:
    get:
      operationId: public_assets_list
      description: Every pool asset, with its holder (201.1(6)).
      parameters:
      - in: query
        name: code
        schema:
          type: string
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: participant
        schema:
          type: string
      - in: query
        name: status
        schema:
          type: string
          x-spec-enum-id: 830d3f73804482ba
          title: Operating status
          enum:
          - active
          - inactive
          - retired
          - suspended
        description: |-
          * `active` - Active
          * `inactive` - Inactive
          * `suspended` - Suspended
          * `retired` - Retired
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAssetList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/calendar/:
    get:
      operationId: public_calendar_retrieve
      description: The statement and settlement dates of a year's periods (103.4(20)(2)).
      parameters:
      - in: query
        name: year
        schema:
          type: integer
          maximum: 2199
          minimum: 1990
        description: This year, if it is left out.
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Calendar'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/declarations/:
    get:
      operationId: public_declarations_list
      description: Declarations. Limited markets operations and markets suspensions.
        Rule 202.7.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedDeclarationRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/forecast-prices/:
    get:
      operationId: public_forecast_prices_list
      description: Forecast price. Published at least 70 minutes before each hour.
        Rule 201.6(7).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedForecastRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/marginal-prices/:
    get:
      operationId: public_marginal_prices_list
      description: Marginal price. Each dispatch of the system, and the price that
        it set. A suspension has its own price. Rule 201.6(4).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRoundRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/market-notices/:
    get:
      operationId: public_market_notices_list
      description: Market notices. Warnings, declarations and the reports that the
        rules have the ISO post.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedMarketNoticeRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/merit-order/:
    get:
      operationId: public_merit_order_list
      description: An hour's available blocks, cheapest first, once the hour is 60
        days old.
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
        required: true
      - in: query
        name: he
        schema:
          type: string
          minLength: 1
        description: Hour ending
        required: true
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/MeritRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/outages/:
    get:
      operationId: public_outages_list
      description: Daily outages. Totals for this month and the next three. Rule 306.3.
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/DailyOutageRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/participants/:
    get:
      operationId: public_participants_list
      description: Every pool participant (201.1(6)).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPublicParticipantList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/pool-prices/:
    get:
      operationId: public_pool_prices_list
      description: The pool price of each hour that has one (201.6(5)), earliest first.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: from_date
        schema:
          type: string
          format: date
        description: The first day.
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: to_date
        schema:
          type: string
          format: date
        description: The last day, included.
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPoolPriceList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/rates/:
    get:
      operationId: public_rates_list
      description: The schedule of ISO fees (103.6(2)), and the other rates that statements
        use.
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Today, if it is left out.
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Rate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/transfer-allocations/:
    get:
      operationId: public_transfer_allocations_list
      description: Transfer allocations. Posted 85 minutes before each hour. Rule
        203.6(10).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPostingRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/transfer-limits/:
    get:
      operationId: public_transfer_limits_list
      description: Transfer limits. A limit that has not been posted does not bind.
        Rule 203.6(2).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTransferLimitRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/public/wind-limits/:
    get:
      operationId: public_wind_limits_list
      description: System wind and solar limit. Output, plus the greater of the estimated
        room and 130 MW. The rise is shared by potential capability, and what a facility
        cannot use goes to the others. Rule 304.3(6).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - public
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSystemLimitRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/records-requests/:
    get:
      operationId: records_requests_list
      description: 'Records request (103.6(3)). Its states are: submitted, provided,
        declined, withdrawn.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - records-requests
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRecordsRequestList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: records_requests_create
      description: Ask for our records. The work is charged by the hour, on your statement.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - records-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsRecordsRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsRecordsRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordsRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/records-requests/{number}/:
    get:
      operationId: records_requests_retrieve
      description: 'Records request (103.6(3)). Its states are: submitted, provided,
        declined, withdrawn.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - records-requests
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordsRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/records-requests/{number}/decline/:
    post:
      operationId: records_requests_decline_create
      description: 'Decline. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - records-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordsRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/records-requests/{number}/documents/{document}/:
    get:
      operationId: records_requests_documents_retrieve
      description: 'Records request (103.6(3)). Its states are: submitted, provided,
        declined, withdrawn.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - records-requests
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/records-requests/{number}/messages/:
    post:
      operationId: records_requests_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - records-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/records-requests/{number}/provide/:
    post:
      operationId: records_requests_provide_create
      description: 'Provide the records. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - records-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsProvisionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsProvisionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordsRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/records-requests/{number}/timeline/:
    get:
      operationId: records_requests_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - records-requests
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/records-requests/{number}/withdraw/:
    post:
      operationId: records_requests_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - records-requests
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordsRequest'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/:
    get:
      operationId: registration_updates_list
      description: 'Registration update (201.1(7)). Its states are: submitted, offered,
        waiting, approved, rejected, withdrawn.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - registration-updates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRegistrationUpdateList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/:
    get:
      operationId: registration_updates_retrieve
      description: 'Registration update (201.1(7)). Its states are: submitted, offered,
        waiting, approved, rejected, withdrawn.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/answer/:
    post:
      operationId: registration_updates_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/approve/:
    post:
      operationId: registration_updates_approve_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsUpdateApprovalRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsUpdateApprovalRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/ask/:
    post:
      operationId: registration_updates_ask_create
      description: 'Ask for information. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/classify/:
    post:
      operationId: registration_updates_classify_create
      description: 'Set technical requirements. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsTechnicalRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsTechnicalRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/consent/:
    post:
      operationId: registration_updates_consent_create
      description: 'Agree to take the asset. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/decline/:
    post:
      operationId: registration_updates_decline_create
      description: 'Decline. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/documents/{document}/:
    get:
      operationId: registration_updates_documents_retrieve
      description: 'Registration update (201.1(7)). Its states are: submitted, offered,
        waiting, approved, rejected, withdrawn.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/messages/:
    post:
      operationId: registration_updates_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/reject/:
    post:
      operationId: registration_updates_reject_create
      description: 'Reject. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/timeline/:
    get:
      operationId: registration_updates_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/{number}/withdraw/:
    post:
      operationId: registration_updates_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/details/:
    post:
      operationId: registration_updates_details_create
      description: Change our details. Your name, address, contact or GST status.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsDetailsRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsDetailsRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/new-asset/:
    post:
      operationId: registration_updates_new_asset_create
      description: Add an asset. Takes up to 20 business days, or 10 if it is unmetered.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsNewAssetRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsNewAssetRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/retirement/:
    post:
      operationId: registration_updates_retirement_create
      description: Retire an asset. Its instructions end with it.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsRetirementRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsRetirementRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/registration-updates/transfer/:
    post:
      operationId: registration_updates_transfer_create
      description: Transfer an asset. The other participant agrees, and then the ISO.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - registration-updates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsTransferRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsTransferRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RegistrationUpdate'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-commitments/:
    get:
      operationId: reserve_commitments_list
      description: Reserve commitments. Dispatched MW come off the top of the asset's
        energy offer. Rules 205.2 and 205.3.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - reserve-commitments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedCommitmentRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-commitments/{id}/direct/:
    post:
      operationId: reserve_commitments_direct_create
      description: 'Direct. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - reserve-commitments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReservesAmountRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CommitmentRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-commitments/{id}/restate/:
    post:
      operationId: reserve_commitments_restate_create
      description: 'Restate. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - reserve-commitments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReservesAmountRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CommitmentRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-commitments/{id}/substitute/:
    post:
      operationId: reserve_commitments_substitute_create
      description: 'Substitute. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - reserve-commitments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReservesSubstitutionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CommitmentRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-commitments/activate/:
    post:
      operationId: reserve_commitments_activate_create
      description: 'Dispatch standby reserve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - reserve-commitments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReservesActivationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CommitmentRows'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-offers/:
    get:
      operationId: reserve_offers_list
      description: Reserve offers. An offer is for every hour of its period. Rule
        205.1(3).
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - reserve-offers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedReserveOfferRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: reserve_offers_create
      description: 'Offer reserve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - reserve-offers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReservesReserveOfferRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveOfferRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-offers/{id}/withdraw/:
    post:
      operationId: reserve_offers_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: string
          pattern: ^[0-9]{1,18}$
        required: true
      tags:
      - reserve-offers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveOfferRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/:
    get:
      operationId: reserve_qualifications_list
      description: 'Reserve qualification (205.4-205.6). Its states are: submitted,
        waiting, qualified, denied, revoked.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - reserve-qualifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedReserveQualificationList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: reserve_qualifications_create
      description: Qualify an asset for operating reserve. At least 15 MW of regulating,
        10 MW of spinning or 5 MW of supplemental reserve.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - reserve-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReservesApplicationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ReservesApplicationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveQualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/:
    get:
      operationId: reserve_qualifications_retrieve
      description: 'Reserve qualification (205.4-205.6). Its states are: submitted,
        waiting, qualified, denied, revoked.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveQualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/answer/:
    post:
      operationId: reserve_qualifications_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveQualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/ask/:
    post:
      operationId: reserve_qualifications_ask_create
      description: 'Ask for information or a test. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveQualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/deny/:
    post:
      operationId: reserve_qualifications_deny_create
      description: 'Deny. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveQualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/documents/{document}/:
    get:
      operationId: reserve_qualifications_documents_retrieve
      description: 'Reserve qualification (205.4-205.6). Its states are: submitted,
        waiting, qualified, denied, revoked.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/messages/:
    post:
      operationId: reserve_qualifications_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/qualify/:
    post:
      operationId: reserve_qualifications_qualify_create
      description: 'Qualify. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReservesApprovalRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ReservesApprovalRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveQualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/revoke/:
    post:
      operationId: reserve_qualifications_revoke_create
      description: 'Revoke. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReserveQualification'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-qualifications/{number}/timeline/:
    get:
      operationId: reserve_qualifications_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - reserve-qualifications
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/reserve-requirements/:
    get:
      operationId: reserve_requirements_list
      description: Operating reserve requirements. Each clears by itself as its session
        closes. Rule 205.1.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - reserve-requirements
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRequirementRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: reserve_requirements_create
      description: 'Post a requirement. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - reserve-requirements
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReservesRequirementRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RequirementRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/search/:
    get:
      operationId: search_list
      description: The participants, assets, cases, instructions and statements that
        match, up to 15 of each.
      parameters:
      - in: query
        name: q
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: Part of a name, an ID or a number.
        required: true
      tags:
      - search
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Found'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/:
    get:
      operationId: securities_list
      description: 'Financial security (103.3(6)). Its states are: submitted, held,
        amending, rejected, withdrawn, released, realised, expired.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - securities
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSecurityList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: securities_create
      description: Provide security. A letter of credit, cash, a parent guarantee
        or another form. It counts once accepted.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditSecurityRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditSecurityRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/:
    get:
      operationId: securities_retrieve
      description: 'Financial security (103.3(6)). Its states are: submitted, held,
        amending, rejected, withdrawn, released, realised, expired.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/accept/:
    post:
      operationId: securities_accept_create
      description: Accept. Check its form and substance against 103.3(6) first.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditRatedRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditRatedRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/allow/:
    post:
      operationId: securities_allow_create
      description: 'Accept the change. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/amend/:
    post:
      operationId: securities_amend_create
      description: 'Amend or reduce. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditAmendmentRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditAmendmentRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/disallow/:
    post:
      operationId: securities_disallow_create
      description: 'Reject the change. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/documents/{document}/:
    get:
      operationId: securities_documents_retrieve
      description: 'Financial security (103.3(6)). Its states are: submitted, held,
        amending, rejected, withdrawn, released, realised, expired.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/messages/:
    post:
      operationId: securities_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/reject/:
    post:
      operationId: securities_reject_create
      description: 'Reject. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/release/:
    post:
      operationId: securities_release_create
      description: 'Release. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/timeline/:
    get:
      operationId: securities_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/securities/{number}/withdraw/:
    post:
      operationId: securities_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - securities
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Security'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/:
    get:
      operationId: security_demands_list
      description: 'Demand for security (103.3(7)). Its states are: proposed, sent,
        defaulted, met, withdrawn, dropped.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - security-demands
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSecurityDemandList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: security_demands_create
      description: Demand security. It is due by close of the second business day.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - security-demands
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditDemandRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditDemandRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SecurityDemand'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/:
    get:
      operationId: security_demands_retrieve
      description: 'Demand for security (103.3(7)). Its states are: proposed, sent,
        defaulted, met, withdrawn, dropped.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SecurityDemand'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/documents/{document}/:
    get:
      operationId: security_demands_documents_retrieve
      description: 'Demand for security (103.3(7)). Its states are: proposed, sent,
        defaulted, met, withdrawn, dropped.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/drop/:
    post:
      operationId: security_demands_drop_create
      description: 'Drop. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SecurityDemand'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/extend/:
    post:
      operationId: security_demands_extend_create
      description: 'Extend. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditExtensionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditExtensionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SecurityDemand'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/meet/:
    post:
      operationId: security_demands_meet_create
      description: Record as met. For a prepayment. Accepting enough security meets
        a demand by itself.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SecurityDemand'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/messages/:
    post:
      operationId: security_demands_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/send/:
    post:
      operationId: security_demands_send_create
      description: 'Send the demand. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditSendingRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditSendingRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SecurityDemand'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/timeline/:
    get:
      operationId: security_demands_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/security-demands/{number}/withdraw/:
    post:
      operationId: security_demands_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - security-demands
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SecurityDemand'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/:
    get:
      operationId: standing_reviews_list
      description: 'Review of standing (201.1(8)). Its states are: notified, explained,
        suspended, cleared, terminated.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - standing-reviews
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedStandingReviewList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: standing_reviews_create
      description: Review a participant's standing. Give written notice, and a chance
        to explain, before any suspension or termination.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - standing-reviews
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsNoticeRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsNoticeRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StandingReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/:
    get:
      operationId: standing_reviews_retrieve
      description: 'Review of standing (201.1(8)). Its states are: notified, explained,
        suspended, cleared, terminated.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StandingReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/clear/:
    post:
      operationId: standing_reviews_clear_create
      description: 'Close with no action. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StandingReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/documents/{document}/:
    get:
      operationId: standing_reviews_documents_retrieve
      description: 'Review of standing (201.1(8)). Its states are: notified, explained,
        suspended, cleared, terminated.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/explain/:
    post:
      operationId: standing_reviews_explain_create
      description: 'Explain. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StandingReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/messages/:
    post:
      operationId: standing_reviews_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/reinstate/:
    post:
      operationId: standing_reviews_reinstate_create
      description: 'Lift the suspension. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StandingReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/suspend/:
    post:
      operationId: standing_reviews_suspend_create
      description: 'Suspend. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StandingReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/terminate/:
    post:
      operationId: standing_reviews_terminate_create
      description: 'Terminate. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StandingReview'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/standing-reviews/{number}/timeline/:
    get:
      operationId: standing_reviews_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - standing-reviews
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/statements/:
    get:
      operationId: statements_list
      description: Issued statements (103.4(19)), newest first. They never change.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: kind
        schema:
          type: string
          x-spec-enum-id: c9450d2e21bd61f7
          enum:
          - final
          - preliminary
          - tariff
        description: |-
          * `preliminary` - Preliminary
          * `final` - Final
          * `tariff` - Tariff
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: participant
        schema:
          type: string
      - in: query
        name: period
        schema:
          type: string
        description: YYYY-MM
      tags:
      - statements
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedStatementList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/statements/{number}/:
    get:
      operationId: statements_retrieve
      description: Issued statements (103.4(19)), newest first. They never change.
      parameters:
      - in: path
        name: number
        schema:
          type: string
        required: true
      tags:
      - statements
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StatementWithLines'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/statements/{number}/comparison/:
    get:
      operationId: statements_comparison_list
      description: What changed since another of your statements, by line and hour,
        largest first.
      parameters:
      - in: query
        name: against
        schema:
          type: string
          minLength: 1
        description: The number of the earlier statement.
        required: true
      - in: path
        name: number
        schema:
          type: string
        required: true
      tags:
      - statements
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/ComparedLine'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/statements/{number}/documents/{extension}/:
    get:
      operationId: statements_documents_retrieve
      description: The statement as a file.
      parameters:
      - in: path
        name: extension
        schema:
          type: string
          enum:
          - csv
          - json
          - pdf
          - xlsx
        required: true
      - in: path
        name: number
        schema:
          type: string
        required: true
      tags:
      - statements
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
            application/json:
              schema:
                type: object
                additionalProperties: {}
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/statements/{number}/lines/:
    get:
      operationId: statements_lines_list
      description: All of a statement's lines, tax included. Their amounts add up
        to its total.
      parameters:
      - in: path
        name: number
        schema:
          type: string
        required: true
      tags:
      - statements
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Line'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/statements/{number}/lines/{position}/hours/:
    get:
      operationId: statements_lines_hours_retrieve
      description: A line's hours, which add up to its `amount` plus its `billed_amount`.
      parameters:
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Only this day's hours.
      - in: path
        name: number
        schema:
          type: string
        required: true
      - in: path
        name: position
        schema:
          type: integer
        required: true
      tags:
      - statements
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LineHours'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/statements/{number}/reconciliation/:
    post:
      operationId: statements_reconciliation_create
      description: The hours in which a file of your own readings differs from the
        statement. Nothing is stored.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
        required: true
      tags:
      - statements
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/LoadsReadingRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Difference'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tariff-charges/:
    get:
      operationId: tariff_charges_list
      description: A point's charges for a month, with the quarter-hours that set
        them.
      parameters:
      - in: query
        name: period
        schema:
          type: string
          minLength: 1
        description: Month
        required: true
      - in: query
        name: point
        schema:
          type: string
          minLength: 1
          maxLength: 2000
        description: Point
        required: true
      - in: query
        name: statement
        schema:
          type: string
          maxLength: 2000
        description: Statement. To see what it was billed on, in place of today's
          data
      tags:
      - tariff-charges
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/PointBill'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tariff-charges/effects/:
    get:
      operationId: tariff_charges_effects_list
      description: A month's charges at its own rates, and at those in force on another
        day.
      parameters:
      - in: query
        name: day
        schema:
          type: string
          format: date
        description: At the rates in force on
        required: true
      - in: query
        name: period
        schema:
          type: string
          minLength: 1
        description: Month
        required: true
      tags:
      - tariff-charges
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/RateEffect'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tariff-charges/estimate/:
    get:
      operationId: tariff_charges_estimate_list
      description: A month on Rate DTS, for any load and contract capacity.
      parameters:
      - in: query
        name: coincident_mw
        schema:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
        description: Demand at the system's peak
        required: true
      - in: query
        name: contract_mw
        schema:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
        description: Contract capacity
        required: true
      - in: query
        name: day
        schema:
          type: string
          format: date
        description: At the rates of
        required: true
      - in: query
        name: earlier_peak_mw
        schema:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
        description: Highest of the 23 months before
      - in: query
        name: energy_mwh
        schema:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
        description: Energy
        required: true
      - in: query
        name: peak_mw
        schema:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
        description: The month's highest demand
        required: true
      - in: query
        name: pool_price
        schema:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
        description: Mean pool price
        required: true
      - in: query
        name: psc
        schema:
          type: boolean
        description: Primary service credit
      - in: query
        name: substation_fraction
        schema:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,6})?$
        description: Substation fraction
        required: true
      tags:
      - tariff-charges
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Charge'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tariff-recalculations/:
    get:
      operationId: tariff_recalculations_list
      description: Recalculations. Months past their final basis, billed again on
        the next statement. Ask by disputing a line. Tariff 10.4.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - tariff-recalculations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRecalculationRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: tariff_recalculations_create
      description: 'Recalculate a month. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - tariff-recalculations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffRecalculationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecalculationRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tariff-services/:
    get:
      operationId: tariff_services_list
      description: System access services. Open a point for a month's charges, and
        the quarter-hours that set them.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: point
        schema:
          type: string
        description: Point
      - in: query
        name: rate
        schema:
          type: string
          x-spec-enum-id: 58a52931c6f38f01
          enum:
          - DOS
          - DTS
          - FTS
          - IOS
          - STS
          - XOM
          - XOS
        description: |-
          Rate

          * `DTS` - DTS
          * `FTS` - FTS
          * `STS` - STS
          * `DOS` - DOS
          * `IOS` - IOS
          * `XOS` - XOS
          * `XOM` - XOM
      tags:
      - tariff-services
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedServiceRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: tariff_services_create
      description: 'Set a service''s terms. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - tariff-services
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffTermsRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ServiceRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/telemetry/:
    get:
      operationId: telemetry_list
      description: Output readings. By the minute, for wind and solar limits and for
        compliance. Files of the kind “telemetry” add to these.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - telemetry
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTelemetryRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: telemetry_create
      description: 'Enter a reading. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - telemetry
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/FacilitiesTelemetryRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TelemetryRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/terminations/:
    get:
      operationId: terminations_list
      description: 'Voluntary termination (201.1(9)). Its states are: submitted, winding_up,
        terminated, withdrawn.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - terminations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTerminationList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: terminations_create
      description: Leave the pool. You stay liable for what you owe, and need a new
        application to return.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - terminations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ApplicationsTerminationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ApplicationsTerminationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Termination'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/terminations/{number}/:
    get:
      operationId: terminations_retrieve
      description: 'Voluntary termination (201.1(9)). Its states are: submitted, winding_up,
        terminated, withdrawn.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - terminations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Termination'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/terminations/{number}/accept/:
    post:
      operationId: terminations_accept_create
      description: 'Accept the notice. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - terminations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Termination'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/terminations/{number}/complete/:
    post:
      operationId: terminations_complete_create
      description: 'Complete the termination. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - terminations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Termination'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/terminations/{number}/documents/{document}/:
    get:
      operationId: terminations_documents_retrieve
      description: 'Voluntary termination (201.1(9)). Its states are: submitted, winding_up,
        terminated, withdrawn.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - terminations
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/terminations/{number}/messages/:
    post:
      operationId: terminations_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - terminations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/terminations/{number}/timeline/:
    get:
      operationId: terminations_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - terminations
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/terminations/{number}/withdraw/:
    post:
      operationId: terminations_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - terminations
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Termination'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tokens/:
    get:
      operationId: tokens_list
      description: API tokens. The first one comes from the API tokens page; after
        that a system can rotate its own.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - tokens
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTokenList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: tokens_create
      description: API tokens. The first one comes from the API tokens page; after
        that a system can rotate its own.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - tokens
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewTokenRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/IssuedToken'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tokens/{id}/:
    get:
      operationId: tokens_retrieve
      description: API tokens. The first one comes from the API tokens page; after
        that a system can rotate its own.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this token.
        required: true
      tags:
      - tokens
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Token'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/tokens/{id}/revoke/:
    post:
      operationId: tokens_revoke_create
      description: API tokens. The first one comes from the API tokens page; after
        that a system can rotate its own.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this token.
        required: true
      tags:
      - tokens
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Token'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/totalized-points/:
    get:
      operationId: totalized_points_list
      description: Totalized points. Meters billed as one point, with any duplication
        avoidance rider. Tariff 10.3, and Riders A1 to A4.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - totalized-points
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedArrangementRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: totalized_points_create
      description: Totalize meters. It replaces any for that point from its first
        month.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - totalized-points
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TariffArrangementRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ArrangementRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/transfer-limits/:
    get:
      operationId: transfer_limits_list
      description: Transfer limits. A limit that has not been posted does not bind.
        Rule 203.6(2).
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Day
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - transfer-limits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTransferLimitRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: transfer_limits_create
      description: 'Set a limit. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - transfer-limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/IntertiesTransferLimitRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TransferLimitRows'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/:
    get:
      operationId: unsecured_credit_list
      description: 'Unsecured credit (103.3(5)). Its states are: requested, recommended,
        granted, refused, withdrawn, ended.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - unsecured-credit
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedCreditLimitList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: unsecured_credit_create
      description: Ask for unsecured credit. Up to what your rating, or a guarantor's,
        allows.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - unsecured-credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditLimitRequestRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditLimitRequestRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLimit'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/:
    get:
      operationId: unsecured_credit_retrieve
      description: 'Unsecured credit (103.3(5)). Its states are: requested, recommended,
        granted, refused, withdrawn, ended.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLimit'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/documents/{document}/:
    get:
      operationId: unsecured_credit_documents_retrieve
      description: 'Unsecured credit (103.3(5)). Its states are: requested, recommended,
        granted, refused, withdrawn, ended.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/grant/:
    post:
      operationId: unsecured_credit_grant_create
      description: 'Approve. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLimit'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/messages/:
    post:
      operationId: unsecured_credit_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/recommend/:
    post:
      operationId: unsecured_credit_recommend_create
      description: 'Recommend. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditRecommendationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditRecommendationRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLimit'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/reduce/:
    post:
      operationId: unsecured_credit_reduce_create
      description: 'Reduce. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CreditReductionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CreditReductionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLimit'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/refuse/:
    post:
      operationId: unsecured_credit_refuse_create
      description: 'Refuse. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLimit'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/timeline/:
    get:
      operationId: unsecured_credit_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/unsecured-credit/{number}/withdraw/:
    post:
      operationId: unsecured_credit_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - unsecured-credit
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CreditLimit'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/users/:
    get:
      operationId: users_list
      description: Your organisation's users. Its administrator invites and removes
        them, and sets their roles.
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - users
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedUserList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: users_create
      description: Your organisation's users. Its administrator invites and removes
        them, and sets their roles.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - users
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AccountsInvitationRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/users/{id}/:
    get:
      operationId: users_retrieve
      description: Your organisation's users. Its administrator invites and removes
        them, and sets their roles.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this user.
        required: true
      tags:
      - users
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/users/{id}/remove/:
    post:
      operationId: users_remove_create
      description: Your organisation's users. Its administrator invites and removes
        them, and sets their roles.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this user.
        required: true
      tags:
      - users
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/users/{id}/reset/:
    post:
      operationId: users_reset_create
      description: Remove a user's authenticator, so that they can set up a new one.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this user.
        required: true
      tags:
      - users
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/users/{id}/roles/:
    post:
      operationId: users_roles_create
      description: Your organisation's users. Its administrator invites and removes
        them, and sets their roles.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: id
        schema:
          type: integer
        description: A unique integer value identifying this user.
        required: true
      tags:
      - users
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AccountsRolesRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/volumes/:
    get:
      operationId: volumes_list
      description: The newest readings of one of your assets, for a whole month.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
          minLength: 1
        required: true
      - in: query
        name: period
        schema:
          type: string
          minLength: 1
        description: YYYY-MM
        required: true
      tags:
      - volumes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/Reading'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/:
    get:
      operationId: waivers_list
      description: 'Waiver or variance (103.14). Its states are: submitted, in_review,
        waiting, granted, changed, on_notice, offered, transferring, denied, withdrawn,
        revoked, expired.'
      parameters:
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - in: query
        name: open
        schema:
          type: boolean
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      - in: query
        name: state
        schema:
          type: string
      tags:
      - waivers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedWaiverList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: waivers_create
      description: Ask for a waiver or variance. From the wind and solar rules, or
        a facility's technical requirements.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WaiversRequestRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/WaiversRequestRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/:
    get:
      operationId: waivers_retrieve
      description: 'Waiver or variance (103.14). Its states are: submitted, in_review,
        waiting, granted, changed, on_notice, offered, transferring, denied, withdrawn,
        revoked, expired.'
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/acknowledge/:
    post:
      operationId: waivers_acknowledge_create
      description: 'Acknowledge. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/amend/:
    post:
      operationId: waivers_amend_create
      description: 'Amend. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WaiversTermsRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/WaiversTermsRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/answer/:
    post:
      operationId: waivers_answer_create
      description: 'Answer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/ask/:
    post:
      operationId: waivers_ask_create
      description: 'Ask for information. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/confirm/:
    post:
      operationId: waivers_confirm_create
      description: 'Leave it as it is. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/consent/:
    post:
      operationId: waivers_consent_create
      description: 'Consent to the transfer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/decide/:
    post:
      operationId: waivers_decide_create
      description: 'Decide. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WaiversDecisionRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/WaiversDecisionRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/decline/:
    post:
      operationId: waivers_decline_create
      description: 'Decline. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/documents/{document}/:
    get:
      operationId: waivers_documents_retrieve
      description: 'Waiver or variance (103.14). Its states are: submitted, in_review,
        waiting, granted, changed, on_notice, offered, transferring, denied, withdrawn,
        revoked, expired.'
      parameters:
      - in: path
        name: document
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      security:
      - token: []
      responses:
        '200':
          content:
            '*/*':
              schema:
                type: string
                format: binary
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/fulfil/:
    post:
      operationId: waivers_fulfil_create
      description: 'Report on a milestone. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WaiversFulfilmentRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/WaiversFulfilmentRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/give-notice/:
    post:
      operationId: waivers_give_notice_create
      description: 'Give notice to amend or revoke. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WaiversNoticeRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/WaiversNoticeRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/messages/:
    post:
      operationId: waivers_messages_create
      description: Write to the other parties. To attach documents, send multipart/form-data.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesPostRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/offer/:
    post:
      operationId: waivers_offer_create
      description: Transfer. The other organisation will see this case, and must agree.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WaiversTransferRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/WaiversTransferRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/refuse-transfer/:
    post:
      operationId: waivers_refuse_transfer_create
      description: 'Refuse the transfer. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/report-change/:
    post:
      operationId: waivers_report_change_create
      description: 'Report a material change. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesMessageRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/require/:
    post:
      operationId: waivers_require_create
      description: 'Add a milestone or report. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WaiversObligationRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/WaiversObligationRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/revise/:
    post:
      operationId: waivers_revise_create
      description: 'Revise the request. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WaiversRequestRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/WaiversRequestRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/revoke/:
    post:
      operationId: waivers_revoke_create
      description: 'Revoke. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesReasonRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/take/:
    post:
      operationId: waivers_take_create
      description: 'Agree to take it. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/timeline/:
    get:
      operationId: waivers_timeline_list
      description: The case's moves and messages, oldest first.
      parameters:
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: array
                items:
                  $ref: '#/components/schemas/CaseEvent'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/waivers/{number}/withdraw/:
    post:
      operationId: waivers_withdraw_create
      description: 'Withdraw. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      - in: path
        name: number
        schema:
          type: string
          pattern: ^[A-Z]+-[0-9]+$
        required: true
      tags:
      - waivers
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/CasesNoteRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Waiver'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
  /api/v1/wind-limits/:
    get:
      operationId: wind_limits_list
      description: Wind and solar limits. Each is a directive. Be within it, or within
        2% of capability above it, in ten minutes. Rule 304.3.
      parameters:
      - in: query
        name: asset
        schema:
          type: string
        description: Asset
      - name: cursor
        required: false
        in: query
        description: The pagination cursor value.
        schema:
          type: string
      - name: page_size
        required: false
        in: query
        description: Number of results to return per page.
        schema:
          type: integer
      tags:
      - wind-limits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedFacilityLimitRowList'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
    post:
      operationId: wind_limits_create
      description: 'Issue limits now. '
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: Any text of yours. A repeat with the same key gets the first
          answer, and does nothing again.
      tags:
      - wind-limits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/WindRoomRequest'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SystemLimitRow'
          description: ''
        4XX:
          description: Refused
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
components:
  schemas:
    Account:
      type: object
      properties:
        balance:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: Positive is owed to the ISO.
        open_items:
          type: array
          items:
            $ref: '#/components/schemas/OpenItem'
      required:
      - balance
      - open_items
    AccountsInvitationRequest:
      type: object
      properties:
        roles:
          type: array
          items:
            enum:
            - read_only
            - trading
            - settlement
            - administrator
            - iso_registration
            - iso_credit
            - iso_settlement
            - iso_approver
            - iso_controller
            - iso_compliance
            - iso_counsel
            - iso_auditor
            - iso_administrator
            type: string
            description: |-
              * `read_only` - Read only
              * `trading` - Trading
              * `settlement` - Settlement
              * `administrator` - Administrator
              * `iso_registration` - ISO registration
              * `iso_credit` - ISO credit
              * `iso_settlement` - ISO settlement
              * `iso_approver` - ISO approver
              * `iso_controller` - ISO controller
              * `iso_compliance` - ISO compliance
              * `iso_counsel` - ISO counsel
              * `iso_auditor` - ISO auditor
              * `iso_administrator` - ISO administrator
            x-spec-enum-id: a1def3232ac799f5
        name:
          type: string
          minLength: 1
          maxLength: 200
        email:
          type: string
          minLength: 1
          description: E-mail address
          maxLength: 254
      required:
      - email
      - name
      - roles
    AccountsRolesRequest:
      type: object
      properties:
        roles:
          type: array
          items:
            enum:
            - read_only
            - trading
            - settlement
            - administrator
            - iso_registration
            - iso_credit
            - iso_settlement
            - iso_approver
            - iso_controller
            - iso_compliance
            - iso_counsel
            - iso_auditor
            - iso_administrator
            type: string
            description: |-
              * `read_only` - Read only
              * `trading` - Trading
              * `settlement` - Settlement
              * `administrator` - Administrator
              * `iso_registration` - ISO registration
              * `iso_credit` - ISO credit
              * `iso_settlement` - ISO settlement
              * `iso_approver` - ISO approver
              * `iso_controller` - ISO controller
              * `iso_compliance` - ISO compliance
              * `iso_counsel` - ISO counsel
              * `iso_auditor` - ISO auditor
              * `iso_administrator` - ISO administrator
            x-spec-enum-id: a1def3232ac799f5
      required:
      - roles
    Adjustment:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          title: Amount before GST; positive is owed to the ISO
        description:
          type: string
          readOnly: true
      required:
      - amount
      - description
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - state
      - status
      - title
    AdverseChange:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        description:
          type: string
          readOnly: true
        known_date:
          type: string
          format: date
          readOnly: true
          title: First known on
        is_late:
          type: boolean
          readOnly: true
          title: Notice was late
      required:
      - description
      - is_late
      - known_date
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - state
      - status
      - title
    AgentAppointment:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        agent:
          type: string
          readOnly: true
        scope:
          type: array
          items:
            enum:
            - read_only
            - trading
            - settlement
            - administrator
            - iso_registration
            - iso_credit
            - iso_settlement
            - iso_approver
            - iso_controller
            - iso_compliance
            - iso_counsel
            - iso_auditor
            - iso_administrator
            type: string
            description: |-
              * `read_only` - Read only
              * `trading` - Trading
              * `settlement` - Settlement
              * `administrator` - Administrator
              * `iso_registration` - ISO registration
              * `iso_credit` - ISO credit
              * `iso_settlement` - ISO settlement
              * `iso_approver` - ISO approver
              * `iso_controller` - ISO controller
              * `iso_compliance` - ISO compliance
              * `iso_counsel` - ISO counsel
              * `iso_auditor` - ISO auditor
              * `iso_administrator` - ISO administrator
            x-spec-enum-id: a1def3232ac799f5
          readOnly: true
        start_date:
          type: string
          format: date
          readOnly: true
          title: First day
        end_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Last day
      required:
      - agent
      - end_date
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - scope
      - start_date
      - state
      - status
      - title
    Allocation:
      type: object
      properties:
        item:
          type: string
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
      required:
      - amount
      - item
    Application:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        participant:
          type: string
          readOnly: true
          nullable: true
        name:
          type: string
          readOnly: true
        address:
          type: string
          readOnly: true
        contact_name:
          type: string
          readOnly: true
        contact_email:
          type: string
          readOnly: true
        contact_phone:
          type: string
          readOnly: true
        gst_number:
          type: string
          readOnly: true
        gst_exempt:
          type: boolean
          readOnly: true
          nullable: true
          title: Exempt from GST
        activities:
          type: array
          items:
            enum:
            - generate
            - consume
            - import
            - export
            - trade
            - ancillary
            type: string
            description: |-
              * `generate` - Generate or store energy
              * `consume` - Consume or retail energy
              * `import` - Import
              * `export` - Export
              * `trade` - Trade forward by net settlement instruction
              * `ancillary` - Provide ancillary services
            x-spec-enum-id: b45cdd94783546a0
          readOnly: true
        intended_assets:
          type: array
          items:
            type: string
          readOnly: true
        metering_agreement:
          type: string
          readOnly: true
        system_access_agreement:
          type: string
          readOnly: true
        ancillary_contract:
          type: string
          readOnly: true
        estimate_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          readOnly: true
          nullable: true
          title: Net consumption over two months (MWh)
        fee:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Participation fee, with any GST
        fee_reference:
          type: string
          readOnly: true
      required:
      - activities
      - address
      - ancillary_contract
      - contact_email
      - contact_name
      - contact_phone
      - estimate_mwh
      - fee
      - fee_reference
      - gst_exempt
      - gst_number
      - intended_assets
      - metering_agreement
      - moves
      - name
      - next_move
      - number
      - opened_at
      - organisation
      - participant
      - state
      - status
      - system_access_agreement
      - title
    ApplicationsAgentApprovalRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        authorised:
          type: boolean
          description: The participant has duly authorised the agent to bind it
        no_preferential_sharing:
          type: boolean
          description: The agency shares no records preferentially, or an exception
            applies
      required:
      - authorised
      - no_preferential_sharing
    ApplicationsAgentRequest:
      type: object
      properties:
        agent:
          type: string
          minLength: 1
          description: Agent. The organisation's reference, which its users find on
            their Users page
          maxLength: 20
        scope:
          type: array
          items:
            enum:
            - read_only
            - trading
            - settlement
            type: string
            description: |-
              * `read_only` - Read only
              * `trading` - Trading
              * `settlement` - Settlement
            x-spec-enum-id: 978713b0ce6bb251
          description: What it may do
        start_date:
          type: string
          format: date
          description: First day
        end_date:
          type: string
          format: date
          nullable: true
          description: Last day
        warranty:
          type: boolean
          description: We warrant that this is true to the best of our knowledge,
            and we are bound by all that the agent does or omits
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - agent
      - scope
      - start_date
      - warranty
    ApplicationsApplicationRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          description: Legal name
          maxLength: 200
        address:
          type: string
          description: Address
          maxLength: 500
        contact_name:
          type: string
          maxLength: 200
        contact_email:
          type: string
          description: Contact's e-mail address
          maxLength: 254
        contact_phone:
          type: string
          description: Contact's telephone
          maxLength: 40
        gst_number:
          type: string
          description: GST number
          maxLength: 20
        gst_exempt:
          type: boolean
          description: We are exempt from GST, and attach the evidence
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        activities:
          type: array
          items:
            enum:
            - generate
            - consume
            - import
            - export
            - trade
            - ancillary
            type: string
            description: |-
              * `generate` - Generate or store energy
              * `consume` - Consume or retail energy
              * `import` - Import
              * `export` - Export
              * `trade` - Trade forward by net settlement instruction
              * `ancillary` - Provide ancillary services
            x-spec-enum-id: b45cdd94783546a0
          description: What you intend to do
        metering_agreement:
          type: string
          description: Who will give the ISO your meter data
          maxLength: 300
        system_access_agreement:
          type: string
          description: Its number, to import or export
          maxLength: 300
        ancillary_contract:
          type: string
          description: Ancillary services contract
          maxLength: 300
        estimate_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Net consumption over two months. For your two highest months
            in a row (103.3(3)(2)); 0 if you produce more than you use
      required:
      - name
    ApplicationsApprovalRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        criteria:
          type: array
          items:
            enum:
            - security
            - metering
            - past_debts
            - ancillary
            type: string
            description: |-
              * `security` - (a) Financial information, security, and ability to pay
              * `metering` - (b) A metering agreement, or system access for imports and exports
              * `past_debts` - (c) Nothing owed from an earlier registration
              * `ancillary` - (d) A contract and the technical requirements, for ancillary services
            x-spec-enum-id: 89a32fa1158932c1
          description: Criteria of 201.1(4) that are met
        participant_code:
          type: string
          description: Participant ID. By default, one from its name
          maxLength: 20
    ApplicationsDetailsRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          description: Legal name
          maxLength: 200
        address:
          type: string
          description: Address
          maxLength: 500
        contact_name:
          type: string
          maxLength: 200
        contact_email:
          type: string
          description: Contact's e-mail address
          maxLength: 254
        contact_phone:
          type: string
          description: Contact's telephone
          maxLength: 40
        gst_number:
          type: string
          description: GST number
          maxLength: 20
        gst_exempt:
          type: boolean
          description: We are exempt from GST, and attach the evidence
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - name
    ApplicationsIntendedAssetRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          description: Asset name
          maxLength: 200
        asset_type:
          enum:
          - generator
          - load
          - storage_source
          - storage_sink
          - import
          - export
          - forward_source
          - forward_sink
          type: string
          description: |-
            * `generator` - Generator
            * `load` - Load
            * `storage_source` - Storage, discharging
            * `storage_sink` - Storage, charging
            * `import` - Import
            * `export` - Export
            * `forward_source` - Forward sales (unmetered)
            * `forward_sink` - Forward purchases (unmetered)
          x-spec-enum-id: b979f743dfc03110
      required:
      - asset_type
      - name
    ApplicationsNewAssetRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        asset_name:
          type: string
          minLength: 1
          maxLength: 200
        asset_type:
          enum:
          - generator
          - load
          - storage_source
          - storage_sink
          - import
          - export
          - forward_source
          - forward_sink
          type: string
          description: |-
            * `generator` - Generator
            * `load` - Load
            * `storage_source` - Storage, discharging
            * `storage_sink` - Storage, charging
            * `import` - Import
            * `export` - Export
            * `forward_source` - Forward sales (unmetered)
            * `forward_sink` - Forward purchases (unmetered)
          x-spec-enum-id: b979f743dfc03110
        effective_date:
          type: string
          format: date
          description: First day
      required:
      - asset_name
      - asset_type
      - effective_date
    ApplicationsNoticeRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: The ISO's reasons for believing so
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        participant:
          type: string
          minLength: 1
          description: Participant. A participant ID, from the public register
          maxLength: 20
        grounds:
          type: array
          items:
            enum:
            - security
            - metering
            - past_debts
            - ancillary
            - fee
            type: string
            description: |-
              * `security` - (a) Financial information, security, and ability to pay
              * `metering` - (b) A metering agreement, or system access for imports and exports
              * `past_debts` - (c) Nothing owed from an earlier registration
              * `ancillary` - (d) A contract and the technical requirements, for ancillary services
              * `fee` - The participation fee is unpaid (201.1(12))
            x-spec-enum-id: 828308563d349352
          description: What it seems not to meet
        reply_date:
          type: string
          format: date
          description: Explanation due by
      required:
      - grounds
      - note
      - participant
      - reply_date
    ApplicationsProvisionRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        hours:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: Hours of work
      required:
      - hours
    ApplicationsRecordsRequest:
      type: object
      properties:
        records:
          type: string
          minLength: 1
          description: Records wanted
          maxLength: 10000
      required:
      - records
    ApplicationsRemoveAssetRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: By its name
      required:
      - asset
    ApplicationsRetirementRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        asset:
          type: string
          minLength: 1
          description: By its asset ID
        effective_date:
          type: string
          format: date
          description: First day on which you no longer hold it
      required:
      - asset
      - effective_date
    ApplicationsSubmitRequest:
      type: object
      properties:
        fee_reference:
          type: string
          minLength: 1
          description: Payment reference
          maxLength: 100
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - fee_reference
    ApplicationsTechnicalRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        is_technical:
          type: boolean
          description: 'It has technical requirements: 20 business days, not 10'
    ApplicationsTerminationRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        last_date:
          type: string
          format: date
          description: Last day as a pool participant
        retire_assets:
          type: boolean
          description: We ask the ISO to retire all of our assets after that day
      required:
      - last_date
      - retire_assets
    ApplicationsTransferRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        asset:
          type: string
          minLength: 1
          description: By its asset ID
        effective_date:
          type: string
          format: date
          description: First day on which you no longer hold it
        transferee:
          type: string
          minLength: 1
          description: Transfer to. A participant ID, from the public register
          maxLength: 20
      required:
      - asset
      - effective_date
      - transferee
    ApplicationsUpdateApprovalRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        effective_date:
          type: string
          format: date
          nullable: true
          description: Takes effect from
        asset_code:
          type: string
          description: Asset ID. By default, the next free one
          maxLength: 20
    ArrangementRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        point:
          type: string
          readOnly: true
          nullable: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Customer
        first_period:
          type: string
          readOnly: true
          nullable: true
          description: From
        last_period:
          type: string
          readOnly: true
          nullable: true
          description: To
        formula:
          type: string
          readOnly: true
          nullable: true
          description: Meters
        losses:
          type: string
          readOnly: true
          nullable: true
          description: Loss table
        schedule:
          type: string
          readOnly: true
          nullable: true
          description: Monthly payments
      required:
      - first_period
      - formula
      - id
      - last_period
      - losses
      - participant
      - point
      - schedule
    AssessmentRow:
      type: object
      properties:
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Hour
        he:
          type: string
          readOnly: true
          nullable: true
          description: Hour
        firm_supply_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Units and storage
        wind_and_solar_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: + Wind and solar
        import_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: + Imports
        flexible_load_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: + Flexible load
        reserve_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: − Reserve
        constrained_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: − Constrained
        load_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: − Forecast load
        cushion_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: = Cushion (MW)
      required:
      - constrained_mw
      - cushion_mw
      - date
      - firm_supply_mw
      - flexible_load_mw
      - he
      - import_mw
      - load_mw
      - reserve_mw
      - wind_and_solar_mw
    Asset:
      type: object
      properties:
        code:
          type: string
        name:
          type: string
        direction:
          type: string
        kind:
          type: string
        participant:
          type: string
        status:
          enum:
          - active
          - inactive
          - suspended
          - retired
          type: string
          description: |-
            * `active` - Active
            * `inactive` - Inactive
            * `suspended` - Suspended
            * `retired` - Retired
          x-spec-enum-id: 830d3f73804482ba
          title: Operating status
        held:
          type: array
          items:
            $ref: '#/components/schemas/Tenure'
          description: Both ends are included, and null is open.
      required:
      - code
      - direction
      - held
      - kind
      - name
      - participant
    AssetPosition:
      type: object
      properties:
        asset:
          type: string
        direction:
          type: string
        metered_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        contracted_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        open_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        hours_short:
          type: integer
          description: The hours in which instructions passed the reading.
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: The open energy at the pool price.
      required:
      - amount
      - asset
      - contracted_mwh
      - direction
      - hours_short
      - metered_mwh
      - open_mwh
    AuditEntry:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        at:
          type: string
          format: date-time
        actor_name:
          type: string
          maxLength: 500
        organisation:
          type: string
          nullable: true
        action:
          type: string
          maxLength: 80
        summary:
          type: string
        changes:
          type: object
          additionalProperties:
            type: array
            items:
              type: string
          description: Each field's value before and after.
      required:
      - action
      - actor_name
      - at
      - changes
      - id
      - organisation
      - summary
    Block:
      type: object
      properties:
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,2})?$
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          description: Not the running total.
        flexible:
          type: boolean
          default: true
      required:
      - mw
      - price
    BlockRequest:
      type: object
      properties:
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,2})?$
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          description: Not the running total.
        flexible:
          type: boolean
          default: true
      required:
      - mw
      - price
    Calendar:
      type: object
      properties:
        year:
          type: integer
        periods:
          type: array
          items:
            $ref: '#/components/schemas/SettlementDates'
        special_days:
          type: array
          items:
            $ref: '#/components/schemas/SpecialDay'
          description: Bank holidays, and days that the ISO opened or closed.
      required:
      - periods
      - special_days
      - year
    CapacityChange:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        service:
          type: string
          readOnly: true
          nullable: true
        before_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          readOnly: true
          title: Contract capacity at notice (MW)
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          readOnly: true
          title: Contract capacity asked for (MW)
        effective_date:
          type: string
          format: date
          readOnly: true
        notice_ends:
          type: string
          format: date
          readOnly: true
          nullable: true
        payment_in_lieu:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
        result_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          readOnly: true
          nullable: true
          title: Contract capacity set (MW)
      required:
      - before_mw
      - effective_date
      - moves
      - mw
      - next_move
      - notice_ends
      - number
      - opened_at
      - organisation
      - payment_in_lieu
      - result_mw
      - service
      - state
      - status
      - title
    CaseEvent:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        at:
          type: string
          format: date-time
        by:
          type: string
        move:
          type: string
          maxLength: 40
        title:
          type: string
          maxLength: 300
        text:
          type: string
        documents:
          type: array
          items:
            $ref: '#/components/schemas/Document'
      required:
      - at
      - by
      - documents
      - id
      - title
    CasesMessageRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Message
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - note
    CasesNoteRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
    CasesPostRequest:
      type: object
      properties:
        note:
          type: string
          description: Message
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        internal:
          type: boolean
          description: Internal note, which only ISO staff see
    CasesReasonRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - note
    Charge:
      type: object
      properties:
        code:
          type: string
        name:
          type: string
        working:
          type: string
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
      required:
      - amount
      - code
      - name
      - working
    ClaimsAssessmentRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        allowed:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: Costs allowed. The asset's energy receipts are then taken off
      required:
      - allowed
      - note
    ClaimsClaimRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        event:
          type: string
          minLength: 1
          description: Directive or suspension. A directive's number, or a suspension's
            ID
        claimed:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: Costs. Before energy receipts are taken off
        explanation:
          type: string
          minLength: 1
          description: How they were worked out
          maxLength: 10000
      required:
      - asset
      - claimed
      - event
      - explanation
    CommitmentRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Hour
        he:
          type: string
          readOnly: true
          nullable: true
          description: Hour
        product:
          type: string
          readOnly: true
          nullable: true
          description: Product
        market:
          type: string
          readOnly: true
          nullable: true
          description: Market
        awarded_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Awarded (MW)
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: As restated
        dispatched_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Dispatched
      required:
      - asset
      - awarded_mw
      - date
      - dispatched_mw
      - he
      - id
      - market
      - mw
      - participant
      - product
    CommitmentRows:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/CommitmentRow'
      required:
      - results
    ComparedLine:
      type: object
      properties:
        period:
          type: string
        asset:
          type: string
        code:
          type: string
        before:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        after:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        difference:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        volume_effect:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        instruction_effect:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        price_effect:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        hours:
          type: array
          items:
            $ref: '#/components/schemas/HourMovement'
      required:
      - after
      - asset
      - before
      - code
      - difference
      - hours
      - instruction_effect
      - period
      - price_effect
      - volume_effect
    Complaint:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        about:
          type: string
          readOnly: true
          title: Who it is about
        particulars:
          type: string
          readOnly: true
        contact:
          type: string
          readOnly: true
      required:
      - about
      - contact
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - particulars
      - state
      - status
      - title
    ComplianceCase:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        provision:
          type: string
          readOnly: true
          title: Rule in question
        matter:
          type: string
          readOnly: true
        answer_due:
          type: string
          format: date
          readOnly: true
          nullable: true
        assessment:
          type: string
          readOnly: true
        referred_to:
          type: string
          readOnly: true
          description: msa, commission
      required:
      - answer_due
      - assessment
      - matter
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - provision
      - referred_to
      - state
      - status
      - title
    ComplianceClosingRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        assessment:
          type: string
          minLength: 1
          description: Assessment. Weigh its representations, and the exceptions of
            103.12(13)
          maxLength: 10000
      required:
      - assessment
    ComplianceComplaintRequest:
      type: object
      properties:
        about:
          type: string
          minLength: 1
          description: Who it is about
          maxLength: 200
        particulars:
          type: string
          minLength: 1
          description: Particulars, and the facts that support them
          maxLength: 10000
        contact:
          type: string
          minLength: 1
          description: Your name, address and telephone
          maxLength: 300
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - about
      - contact
      - particulars
    ComplianceExceptionRequest:
      type: object
      properties:
        exception:
          type: string
          minLength: 1
          description: Such as governor response, or another of 203.4(6) or 103.12(13)
          maxLength: 300
      required:
      - exception
    ComplianceInformationRequestRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: What is needed, and why
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        answer_due:
          type: string
          format: date
          description: To be given by
      required:
      - answer_due
      - note
    ComplianceInquiryRequest:
      type: object
      properties:
        participant:
          type: string
          minLength: 1
          description: Participant in question. A participant ID, from the public
            register
          maxLength: 20
        provision:
          type: string
          minLength: 1
          description: Rule in question
          maxLength: 60
        matter:
          type: string
          minLength: 1
          description: The matter. The participant will read this, so say nothing
            of any complainant
          maxLength: 10000
      required:
      - matter
      - participant
      - provision
    ComplianceMonitorRequest:
      type: object
      properties:
        date:
          type: string
          format: date
          description: Day
      required:
      - date
    ComplianceReferralRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        assessment:
          type: string
          minLength: 1
          description: Assessment. Weigh its representations, and the exceptions of
            103.12(13)
          maxLength: 10000
        referred_to:
          enum:
          - msa
          - commission
          type: string
          x-spec-enum-id: 303d918cf21c5566
          description: |-
            The Commission takes load settlement

            * `msa` - Market Surveillance Administrator
            * `commission` - Alberta Utilities Commission
      required:
      - assessment
      - referred_to
    Contribution:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        service:
          type: string
          readOnly: true
          nullable: true
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          readOnly: true
          title: Maximum capability (MW)
        region:
          enum:
          - northwest
          - northeast
          - edmonton
          - central
          - calgary
          - south
          type: string
          description: |-
            * `northwest` - Northwest
            * `northeast` - Northeast
            * `edmonton` - Edmonton
            * `central` - Central
            * `calgary` - Calgary
            * `south` - South
          x-spec-enum-id: 86ec55ef39dbca6b
          readOnly: true
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          readOnly: true
          title: Contribution
        first_year:
          type: integer
          readOnly: true
          title: First year of refund
        refunds_by_year:
          type: array
          items:
            type: string
          readOnly: true
      required:
      - amount
      - first_year
      - moves
      - mw
      - next_move
      - number
      - opened_at
      - organisation
      - refunds_by_year
      - region
      - service
      - state
      - status
      - title
    ControlRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        start_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: From
        end_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: To
        block:
          type: integer
          readOnly: true
          nullable: true
        parties:
          type: string
          readOnly: true
          nullable: true
          description: Controlled by
        submitted_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Received
      required:
      - asset
      - block
      - end_date
      - id
      - participant
      - parties
      - start_date
      - submitted_at
    CostClaim:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        basis:
          enum:
          - long_lead
          - outage_cancellation
          - suspension
          type: string
          description: |-
            * `long_lead` - Long lead time directive
            * `outage_cancellation` - Cancelled outage
            * `suspension` - Markets suspension
          x-spec-enum-id: d8e9e85fd15e9168
          readOnly: true
          title: Claimed for
        event:
          type: string
          readOnly: true
        holding:
          type: string
          readOnly: true
          nullable: true
        hours_concerned:
          type: string
          readOnly: true
        claimed:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          readOnly: true
          title: Costs claimed
        explanation:
          type: string
          readOnly: true
        allowed:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Costs allowed
        receipts:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Less energy receipts
        payable:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
      required:
      - allowed
      - basis
      - claimed
      - event
      - explanation
      - holding
      - hours_concerned
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - payable
      - receipts
      - state
      - status
      - title
    CreditAmendmentRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        new_amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: Amount. 0 asks for its release
        new_expiry_date:
          type: string
          format: date
          nullable: true
          description: Expiry date
      required:
      - new_amount
    CreditChangeRequest:
      type: object
      properties:
        description:
          type: string
          minLength: 1
          description: What has happened, or is likely to
          maxLength: 10000
        known_date:
          type: string
          format: date
          description: First known on
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - description
      - known_date
    CreditDemandRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
        is_prepayment:
          type: boolean
          description: Demand payment in advance, not security
        organisation:
          type: string
          minLength: 1
          description: Through the API, its reference
        ground:
          enum:
          - shortfall
          - review
          - guarantor
          - restore
          - change
          type: string
          description: |-
            * `shortfall` - Obligations exceed cover (103.3(7)(3))
            * `review` - A review of credit (103.3(7)(2))
            * `guarantor` - A guarantor's reduced creditworthiness (103.3(6)(9))
            * `restore` - Security that the ISO has realised (103.7(6))
            * `change` - A material adverse change (103.3(8)(4))
          x-spec-enum-id: bb080ffc08e435d6
      required:
      - amount
      - ground
      - note
      - organisation
    CreditExtensionRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        due_date:
          type: string
          format: date
          description: New due date
      required:
      - due_date
    CreditInformationRequest:
      type: object
      properties:
        organisation:
          type: string
          minLength: 1
          description: Through the API, its reference
        wanted:
          type: string
          minLength: 1
          description: Information wanted
          maxLength: 10000
        due_date:
          type: string
          format: date
      required:
      - due_date
      - organisation
      - wanted
    CreditLearnedChangeRequest:
      type: object
      properties:
        description:
          type: string
          minLength: 1
          description: What has happened, or is likely to
          maxLength: 10000
        known_date:
          type: string
          format: date
          description: First known on
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        organisation:
          type: string
          minLength: 1
          description: Through the API, its reference
      required:
      - description
      - known_date
      - organisation
    CreditLimit:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        requested:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          title: Limit requested
        guarantor_name:
          type: string
          readOnly: true
        rated:
          type: string
          readOnly: true
          nullable: true
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Limit
      required:
      - amount
      - guarantor_name
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - rated
      - requested
      - state
      - status
      - title
    CreditLimitRequestRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        requested:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: Limit requested
        guarantor_name:
          type: string
          description: Guarantor. If it is to rest on another's rating
          maxLength: 200
      required:
      - requested
    CreditPosition:
      type: object
      properties:
        position:
          $ref: '#/components/schemas/Position'
        outlook:
          allOf:
          - $ref: '#/components/schemas/Outlook'
          nullable: true
        history:
          type: array
          items:
            $ref: '#/components/schemas/DailyPosition'
          description: The last year.
      required:
      - history
      - outlook
      - position
    CreditRatedRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        rated:
          type: string
          description: Guarantor or affiliate whose rating it rests on
    CreditRecommendationRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        rated:
          type: string
          description: Guarantor or affiliate whose rating it rests on
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: Limit
      required:
      - amount
    CreditReductionRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: New limit
      required:
      - amount
      - note
    CreditRemedyRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
        is_prepayment:
          type: boolean
          description: Demand payment in advance, not security
      required:
      - amount
      - note
    CreditSecurityRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        form:
          enum:
          - letter_of_credit
          - cash
          - guarantee
          - alternative
          type: string
          x-spec-enum-id: 86e8c149935225d1
          description: |-
            Form of security

            * `letter_of_credit` - Letter of credit
            * `cash` - Cash deposit
            * `guarantee` - Parent guarantee
            * `alternative` - Alternative form
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
        issuer:
          type: string
          description: Issuer or guarantor
          maxLength: 200
        issuer_agency:
          enum:
          - S&P
          - Moody's
          - Fitch
          - DBRS
          - ''
          type: string
          x-spec-enum-id: 27dd7db013c2d27e
          description: |-
            Issuer rated by

            * `S&P` - S&P
            * `Moody's` - Moody's
            * `Fitch` - Fitch
            * `DBRS` - DBRS
        issuer_rating:
          type: string
          description: Issuer's rating. A- or better, for a letter of credit
          maxLength: 12
        reference:
          type: string
          maxLength: 100
        expiry_date:
          type: string
          format: date
          nullable: true
      required:
      - amount
      - form
    CreditSendingRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
      required:
      - amount
    DailyOutageRow:
      type: object
      properties:
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Day
        supply_mw:
          type: integer
          readOnly: true
          nullable: true
          description: Supply on outage (MW)
        load_mw:
          type: integer
          readOnly: true
          nullable: true
          description: Load on outage (MW)
      required:
      - date
      - load_mw
      - supply_mw
    DailyPosition:
      type: object
      properties:
        date:
          type: string
          format: date
        obligation:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
        cover:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
      required:
      - cover
      - date
      - obligation
    Deadline:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        reference:
          type: string
          description: The number of the case or statement concerned.
        title:
          type: string
          maxLength: 300
        rule:
          type: string
          maxLength: 40
        owed_by_iso:
          type: boolean
        due_at:
          type: string
          format: date-time
        status:
          type: string
          readOnly: true
          description: open, stopped, overdue, met, missed or cancelled
        closed_at:
          type: string
          format: date-time
          nullable: true
      required:
      - due_at
      - id
      - owed_by_iso
      - reference
      - status
      - title
    DeclarationRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        kind:
          type: string
          readOnly: true
          nullable: true
        start_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: From
        expected_end_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Expected end
        end_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Ended
        suspends_uplift:
          type: boolean
          readOnly: true
          nullable: true
          description: Uplift suspended
        reasons:
          type: string
          readOnly: true
          nullable: true
      required:
      - end_at
      - expected_end_at
      - id
      - kind
      - reasons
      - start_at
      - suspends_uplift
    DefaultsAccelerationRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
    DefaultsCostsRequest:
      type: object
      properties:
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
        description:
          type: string
          minLength: 1
          description: As it will read on the statement
          maxLength: 200
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - amount
      - description
    DefaultsRealisingRequest:
      type: object
      properties:
        security:
          type: string
          minLength: 1
          description: As much is drawn as is outstanding
        restore:
          type: boolean
          description: Demand that it be restored within two business days
        note:
          type: string
          description: Note
          maxLength: 10000
      required:
      - security
    DefaultsSuspensionRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        end_instructions:
          type: boolean
          description: De-register its instructions from the next hour
        end_credit:
          type: boolean
          description: End its unsecured credit
      required:
      - note
    DemandRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        start_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: From
        is_forecast:
          type: boolean
          readOnly: true
          nullable: true
          description: Forecast
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Demand (MW)
        opportunity_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Opportunity service (MW)
      required:
      - id
      - is_forecast
      - mw
      - opportunity_mw
      - start_at
    DemandWaiver:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        service:
          type: string
          readOnly: true
          nullable: true
        hours_concerned:
          type: string
          readOnly: true
        cause:
          enum:
          - commissioning
          - repair
          - restoration
          - directive
          - force_majeure
          - distribution
          type: string
          description: |-
            * `commissioning` - Commissioning
            * `repair` - Repair or maintenance of transmission facilities
            * `restoration` - Load restoration or transfer after an outage
            * `directive` - Compliance with a directive
            * `force_majeure` - Force majeure that affected the ISO
            * `distribution` - Scheduled maintenance of a distribution system
          x-spec-enum-id: 77a414198b4c792a
          readOnly: true
        explanation:
          type: string
          readOnly: true
      required:
      - cause
      - explanation
      - hours_concerned
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - service
      - state
      - status
      - title
    DeregistrationNotice:
      type: object
      properties:
        business_days:
          type: integer
        earliest_date:
          type: string
          format: date
        reason:
          type: string
      required:
      - business_days
      - earliest_date
      - reason
    DesksFileRequest:
      type: object
      properties:
        file:
          type: string
          format: binary
          description: CSV or xlsx, up to 5 MB
        date_order:
          enum:
          - dmy
          - mdy
          - ''
          type: string
          x-spec-enum-id: e784eeaf77d6c4e3
          description: |-
            Dates such as 01/02/2024

            * `dmy` - Day first
            * `mdy` - Month first
        decimal:
          enum:
          - point
          - comma
          - ''
          type: string
          x-spec-enum-id: 7e2b05f74b0204fb
          description: |-
            Numbers such as 1,234

            * `point` - The comma separates thousands
            * `comma` - The comma is the decimal mark
        encoding:
          type: string
          description: Only if a refusal asks for it; such as cp1252
          maxLength: 40
      required:
      - file
    Difference:
      type: object
      properties:
        asset:
          type: string
        date:
          type: string
          format: date
        he:
          type: string
        settled_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        own_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        worth:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: How the energy amount would move; negative is in your favour.
        position:
          type: integer
          nullable: true
          description: The line to dispute.
      required:
      - asset
      - date
      - he
      - own_mwh
      - position
      - settled_mwh
      - worth
    DirectiveRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
          readOnly: true
          nullable: true
          description: Directive
        participant:
          type: string
          readOnly: true
          nullable: true
          description: To
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        kind:
          type: string
          readOnly: true
          nullable: true
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: MW
        start_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: From
        end_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Until
        status:
          type: string
          readOnly: true
          nullable: true
        text:
          type: string
          readOnly: true
          nullable: true
          description: Instruction
        inability:
          type: string
          readOnly: true
          nullable: true
          description: Reasons
      required:
      - asset
      - end_at
      - id
      - inability
      - kind
      - mw
      - number
      - participant
      - start_at
      - status
      - text
    DirectivesDeclarationRequest:
      type: object
      properties:
        kind:
          enum:
          - limited
          - suspension
          type: string
          description: |-
            * `limited` - Limited markets operations
            * `suspension` - Markets suspension
          x-spec-enum-id: 055911513b1d7695
        reasons:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        expected_end_at:
          type: string
          format: date-time
          description: Expected end
        is_blackout:
          type: boolean
          description: The system is in a blackout
        suspends_uplift:
          type: boolean
          description: Suspend uplift and rebalancing payments
      required:
      - expected_end_at
      - kind
      - reasons
    DirectivesDirectiveRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        kind:
          enum:
          - must_run
          - rebalancing
          - long_lead
          - constrained_down
          - other
          type: string
          description: |-
            * `must_run` - Transmission must-run, at least
            * `rebalancing` - Constraint rebalancing, up by
            * `long_lead` - Long lead time energy, at least
            * `constrained_down` - Constrained down, at most
            * `other` - Other
          x-spec-enum-id: 101cb282b8475322
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Amount
        start_at:
          type: string
          format: date-time
          nullable: true
          description: From. Leave empty for now
        end_at:
          type: string
          format: date-time
          nullable: true
          description: Until. Leave empty to end it yourself
        text:
          type: string
          description: Instruction
          maxLength: 10000
      required:
      - asset
      - kind
    DirectivesInabilityRequest:
      type: object
      properties:
        inability:
          type: string
          minLength: 1
          description: Why you cannot comply. Also telephone the ISO, within five
            minutes
          maxLength: 10000
      required:
      - inability
    DirectivesMarketNoticeRequest:
      type: object
      properties:
        title:
          type: string
          minLength: 1
          maxLength: 200
        text:
          type: string
          minLength: 1
          description: Text
          maxLength: 10000
        report:
          type: string
          description: The report that this is
      required:
      - text
      - title
    DispatchDemandRequest:
      type: object
      properties:
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Firm demand. Leave out bids and exports, which the merit order
            adds
        opportunity_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Of which demand opportunity service
        start_at:
          type: string
          format: date-time
          nullable: true
          description: From. Leave empty for now
        is_forecast:
          type: boolean
          description: This is a forecast
      required:
      - mw
    DispatchRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        service:
          type: string
          readOnly: true
          nullable: true
          description: Service
        previous_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: From (MW)
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: To (MW)
        issued_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Issued
        status:
          type: string
          readOnly: true
          nullable: true
          description: Status
        acknowledged_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Acknowledged
      required:
      - acknowledged_at
      - asset
      - id
      - issued_at
      - mw
      - participant
      - previous_mw
      - service
      - status
    DispatchRows:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/DispatchRow'
      required:
      - results
    DispatchShareRequest:
      type: object
      properties:
        organisation:
          type: string
          minLength: 1
          description: Distribution owner. The organisation's reference, which its
            users find on their Users page
          maxLength: 20
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Firm load
      required:
      - mw
      - organisation
    Dispute:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        matter:
          enum:
          - statement
          - rule
          - application
          - budget
          - conduct
          type: string
          description: |-
            * `statement` - A final statement
            * `rule` - A rule, standard or tariff provision
            * `application` - How the ISO interprets or applies one
            * `budget` - A board decision on the budget review
            * `conduct` - An error, incomplete information or unfairness by the ISO
          x-spec-enum-id: 66c63e77cb6cc1cd
          readOnly: true
        figures:
          type: string
          readOnly: true
          title: Line disputed
        claimed:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Credit claimed, before GST
        basis:
          type: string
          readOnly: true
          title: Nature and basis
        solution:
          type: string
          readOnly: true
          title: Proposed solution
        informal_efforts:
          type: string
          readOnly: true
        contact:
          type: string
          readOnly: true
        signatory:
          type: string
          readOnly: true
        board_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: The board decided on
        suspension:
          type: string
          readOnly: true
          nullable: true
        is_staying:
          type: boolean
          readOnly: true
          nullable: true
          title: Stays the suspension
        accountable:
          type: string
          readOnly: true
        outcome:
          type: string
          readOnly: true
          description: upheld, partly, denied
        credit:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Credit awarded, before GST
        credited_on:
          type: array
          items:
            type: string
          description: The final statements that have carried its credit.
          readOnly: true
      required:
      - accountable
      - basis
      - board_date
      - claimed
      - contact
      - credit
      - credited_on
      - figures
      - informal_efforts
      - is_staying
      - matter
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - outcome
      - signatory
      - solution
      - state
      - status
      - suspension
      - title
    DisputesAcknowledgementRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        accountable:
          type: string
          minLength: 1
          description: The vice president who is accountable
          maxLength: 200
      required:
      - accountable
    DisputesDecisionRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        outcome:
          enum:
          - upheld
          - partly
          - denied
          type: string
          x-spec-enum-id: 938d289934543a44
          description: |-
            Decision

            * `upheld` - Upheld
            * `partly` - Upheld in part
            * `denied` - Denied
        credit:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          nullable: true
          description: Whole credit to the participant, before GST
      required:
      - note
      - outcome
    DisputesLineRequest:
      type: object
      properties:
        statement:
          type: string
          minLength: 1
          description: Final statement
          maxLength: 20
        position:
          type: integer
          maximum: 1000000
          minimum: 1
          description: Line
        basis:
          type: string
          minLength: 1
          description: What is wrong, and why
          maxLength: 10000
        claimed:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          nullable: true
          description: Credit claimed, before GST
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - basis
      - position
      - statement
    DisputesReferralRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Mediation or arbitration, and before whom, as both sides have
            agreed
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - note
    DisputesWrittenRequest:
      type: object
      properties:
        matter:
          enum:
          - rule
          - application
          - budget
          - conduct
          type: string
          x-spec-enum-id: 4ca87ff65f4d58e0
          description: |-
            It concerns

            * `rule` - A rule, standard or tariff provision
            * `application` - How the ISO interprets or applies one
            * `budget` - A board decision on the budget review
            * `conduct` - An error, incomplete information or unfairness by the ISO
        basis:
          type: string
          minLength: 1
          description: Nature and basis
          maxLength: 10000
        solution:
          type: string
          minLength: 1
          description: Proposed solution
          maxLength: 10000
        informal_efforts:
          type: string
          minLength: 1
          description: What you have tried informally
          maxLength: 10000
        contact:
          type: string
          minLength: 1
          description: Contact for notices
          maxLength: 300
        board_date:
          type: string
          format: date
          nullable: true
          description: Date of the board's decision. For the budget review
        suspension:
          type: string
          description: Suspension disputed. By its case's number
        signatory:
          type: string
          minLength: 1
          description: Signed by (name and office)
          maxLength: 200
        is_officer:
          type: boolean
          description: The signatory is an officer, a partner, or the participant
            in person
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - basis
      - contact
      - informal_efforts
      - is_officer
      - matter
      - signatory
      - solution
    Document:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        name:
          type: string
          maxLength: 255
        content_type:
          type: string
          maxLength: 100
        size:
          type: integer
          maximum: 2147483647
          minimum: 0
      required:
      - content_type
      - id
      - name
      - size
    DosTransaction:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        service:
          type: string
          readOnly: true
          nullable: true
        under:
          type: string
          readOnly: true
          nullable: true
        hours_concerned:
          type: string
          readOnly: true
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          readOnly: true
          title: Capacity (MW)
      required:
      - hours_concerned
      - moves
      - mw
      - next_move
      - number
      - opened_at
      - organisation
      - service
      - state
      - status
      - title
      - under
    Effect:
      type: object
      properties:
        before:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: The security required of you now.
        after:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        held:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        shortfall:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
      required:
      - after
      - before
      - held
      - shortfall
    Error:
      type: object
      properties:
        error:
          $ref: '#/components/schemas/Fault'
      required:
      - error
    Events:
      type: object
      properties:
        cursor:
          type: string
          description: Keep this, and send it as `after` next time.
        results:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
      required:
      - cursor
      - results
    ExtensionRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Day of the offers
        until:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Open until
        reason:
          type: string
          readOnly: true
          nullable: true
      required:
      - date
      - id
      - reason
      - until
    FacilitiesFacilityRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        maximum_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Maximum capability
        technology:
          enum:
          - thermal
          - hydro
          - wind
          - solar
          - storage
          - load
          - intertie
          type: string
          description: |-
            * `thermal` - Thermal
            * `hydro` - Hydro
            * `wind` - Wind
            * `solar` - Solar
            * `storage` - Storage
            * `load` - Load
            * `intertie` - Intertie
          x-spec-enum-id: f289cc8da24f97a4
        area:
          type: string
          description: Decides who may be dispatched down; 204.2(2)
          maxLength: 40
        is_commissioning:
          type: boolean
          description: Being commissioned or tested
        is_limit_exempt:
          type: boolean
          description: Exempt from wind and solar limits
      required:
      - asset
      - maximum_mw
      - technology
    FacilitiesTelemetryRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Output
        potential_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Potential, for wind and solar
        start_at:
          type: string
          format: date-time
          nullable: true
          description: Minute. Leave empty for now
      required:
      - asset
      - mw
    FacilityLimitRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        start_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: From
        output_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Output (MW)
        potential_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Potential
        most_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Capability or curtailment
        share_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Share
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Limit (MW)
      required:
      - asset
      - id
      - most_mw
      - mw
      - output_mw
      - participant
      - potential_mw
      - share_mw
      - start_at
    FacilityRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        maximum_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Maximum capability (MW)
        technology:
          type: string
          readOnly: true
          nullable: true
        area:
          type: string
          readOnly: true
          nullable: true
        is_commissioning:
          type: boolean
          readOnly: true
          nullable: true
          description: Commissioning
        is_limit_exempt:
          type: boolean
          readOnly: true
          nullable: true
          description: Exempt from wind and solar limits
      required:
      - area
      - asset
      - id
      - is_commissioning
      - is_limit_exempt
      - maximum_mw
      - participant
      - technology
    Fault:
      type: object
      properties:
        code:
          type: string
          description: Stable, for programs to test.
        message:
          type: string
        rule:
          type: string
          description: The section of the rules that was broken, if any.
        details:
          type: array
          items:
            type: string
          description: One sentence for each separate fault.
      required:
      - code
      - details
      - message
      - rule
    FindingRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        start_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: When
        kind:
          type: string
          readOnly: true
          nullable: true
          description: Finding
        working:
          type: string
          readOnly: true
          nullable: true
        exception:
          type: string
          readOnly: true
          nullable: true
        case:
          type: string
          readOnly: true
          nullable: true
          description: Case
      required:
      - asset
      - case
      - exception
      - id
      - kind
      - participant
      - start_at
      - working
    FindingRows:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/FindingRow'
      required:
      - results
    ForecastRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Hour
        he:
          type: string
          readOnly: true
          nullable: true
          description: Hour
        price:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Forecast price ($/MWh)
        demand_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Forecast demand (MW)
        published_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Published
      required:
      - date
      - demand_mw
      - he
      - id
      - price
      - published_at
    Found:
      type: object
      properties:
        kind:
          type: string
        key:
          type: string
          description: Its ID or number.
        description:
          type: string
      required:
      - description
      - key
      - kind
    Hour:
      type: object
      properties:
        date:
          type: string
          format: date
        he:
          type: string
        start_at:
          type: string
          format: date-time
        metered_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        has_reading:
          type: boolean
        instructions:
          type: array
          items:
            $ref: '#/components/schemas/InstructionVolume'
        instructed_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
          description: The quantity charged on.
        price:
          type: string
          format: decimal
          description: The pool price or the rate, in $/MWh.
        amount:
          type: string
          format: decimal
          description: Unrounded where the rule rounds only the line.
        working:
          type: string
        note:
          type: string
      required:
      - amount
      - date
      - has_reading
      - he
      - instructed_mwh
      - instructions
      - metered_mwh
      - mwh
      - note
      - price
      - start_at
      - working
    HourInForce:
      type: object
      properties:
        he:
          type: string
        offer:
          allOf:
          - $ref: '#/components/schemas/TermsInForce'
          nullable: true
      required:
      - he
      - offer
    HourMovement:
      type: object
      properties:
        date:
          type: string
          format: date
        he:
          type: string
        difference:
          type: string
          format: decimal
        volume_effect:
          type: string
          format: decimal
        instruction_effect:
          type: string
          format: decimal
        price_effect:
          type: string
          format: decimal
        cause:
          type: string
      required:
      - cause
      - date
      - difference
      - he
      - instruction_effect
      - price_effect
      - volume_effect
    InformationRequest:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        wanted:
          type: string
          readOnly: true
          title: Information wanted
        due_date:
          type: string
          format: date
          readOnly: true
      required:
      - due_date
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - state
      - status
      - title
      - wanted
    Instruction:
      type: object
      properties:
        number:
          type: string
          title: Registration number
          maxLength: 20
        name:
          type: string
          maxLength: 200
        status:
          enum:
          - proposed
          - registered
          - declined
          - withdrawn
          - lapsed
          - superseded
          type: string
          description: |-
            * `proposed` - Proposed
            * `registered` - Registered
            * `declined` - Declined
            * `withdrawn` - Withdrawn
            * `lapsed` - Lapsed
            * `superseded` - Superseded
          x-spec-enum-id: e8b65279963309d9
        seller:
          type: string
        source_asset:
          type: string
        buyer:
          type: string
        sink_asset:
          type: string
        mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
          nullable: true
        percent:
          type: string
          format: decimal
          pattern: ^-?\d{0,3}(?:\.\d{0,4})?$
          nullable: true
        first_hour:
          $ref: '#/components/schemas/Interval'
        last_hour:
          $ref: '#/components/schemas/Interval'
        deregistered_from:
          allOf:
          - $ref: '#/components/schemas/Interval'
          nullable: true
        gate_at:
          type: string
          format: date-time
          description: The last instant at which it can be accepted.
        proposer:
          type: string
          nullable: true
      required:
      - buyer
      - deregistered_from
      - first_hour
      - gate_at
      - last_hour
      - mwh
      - name
      - number
      - proposer
      - seller
      - sink_asset
      - source_asset
      - status
    InstructionVolume:
      type: object
      properties:
        number:
          type: string
        name:
          type: string
        mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
      required:
      - mwh
      - name
      - number
    IntertiesCapRequest:
      type: object
      properties:
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: At most
        reason:
          type: string
          minLength: 1
          maxLength: 200
      required:
      - mw
      - reason
    IntertiesInterchangeRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        date:
          type: string
          format: date
        first_he:
          type: string
          description: From hour ending. Leave empty for the first
        last_he:
          type: string
          description: To hour ending. Leave empty for the last
        path:
          enum:
          - BC
          - MT
          - SK
          type: string
          description: |-
            * `BC` - BC
            * `MT` - MT
            * `SK` - SK
          x-spec-enum-id: 8de6bf68e9b5a9f9
        service:
          enum:
          - energy
          - reserve
          - payback
          - ''
          type: string
          description: |-
            * `energy` - Energy
            * `reserve` - Reserve
            * `payback` - Payback
          x-spec-enum-id: a5d08133dcdd1a1c
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount
        wheel:
          type: string
          description: Wheel-through. Give both legs one name
          maxLength: 40
        reason:
          enum:
          - safety
          - reserve
          - constraint
          - intertie
          - force_majeure
          - on_site
          - deviation
          - testing
          - ''
          type: string
          x-spec-enum-id: f40530c0042ae6b4
          description: |-
            Reason for a late reduction

            * `safety` - Safety
            * `reserve` - Standby reserve
            * `constraint` - Physical constraint
            * `intertie` - Intertie constraint
            * `force_majeure` - Force majeure
            * `on_site` - Used on site
            * `deviation` - Operational deviation
            * `testing` - Testing
      required:
      - asset
      - date
      - mw
      - path
    IntertiesTagRequest:
      type: object
      properties:
        tag:
          type: string
          minLength: 1
          description: E-tag ID. Using an ID again replaces it
          maxLength: 60
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount
        source_authority:
          type: string
          minLength: 1
          description: Source balancing authority
          maxLength: 40
        sink_authority:
          type: string
          minLength: 1
          description: Sink balancing authority
          maxLength: 40
        carries_reserves:
          type: boolean
          description: The source carries reserves for it
      required:
      - mw
      - sink_authority
      - source_authority
      - tag
    IntertiesTransferLimitRequest:
      type: object
      properties:
        date:
          type: string
          format: date
        first_he:
          type: string
          description: From hour ending. Leave empty for the first
        last_he:
          type: string
          description: To hour ending. Leave empty for the last
        direction:
          enum:
          - import
          - export
          type: string
          description: |-
            * `import` - Import
            * `export` - Export
          x-spec-enum-id: 3489b92c497d9f5a
        path:
          enum:
          - BC
          - MT
          - SK
          - BC+MT
          - Alberta
          type: string
          description: |-
            * `BC` - BC
            * `MT` - MT
            * `SK` - SK
            * `BC+MT` - BC+MT
            * `Alberta` - Alberta
          x-spec-enum-id: c1f4ea4008e231c5
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Limit
      required:
      - date
      - direction
      - mw
      - path
    Interval:
      type: object
      properties:
        date:
          type: string
          format: date
        he:
          type: string
        start_at:
          type: string
          format: date-time
      required:
      - date
      - he
      - start_at
    IssuedToken:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        name:
          type: string
          maxLength: 100
        prefix:
          type: string
          maxLength: 12
        user:
          type: string
          format: email
        roles:
          type: array
          items:
            enum:
            - read_only
            - trading
            - settlement
            - administrator
            - iso_registration
            - iso_credit
            - iso_settlement
            - iso_approver
            - iso_controller
            - iso_compliance
            - iso_counsel
            - iso_auditor
            - iso_administrator
            type: string
            description: |-
              * `read_only` - Read only
              * `trading` - Trading
              * `settlement` - Settlement
              * `administrator` - Administrator
              * `iso_registration` - ISO registration
              * `iso_credit` - ISO credit
              * `iso_settlement` - ISO settlement
              * `iso_approver` - ISO approver
              * `iso_controller` - ISO controller
              * `iso_compliance` - ISO compliance
              * `iso_counsel` - ISO counsel
              * `iso_auditor` - ISO auditor
              * `iso_administrator` - ISO administrator
            x-spec-enum-id: a1def3232ac799f5
        created_at:
          type: string
          format: date-time
        expires_at:
          type: string
          format: date-time
        revoked_at:
          type: string
          format: date-time
          nullable: true
        last_used_at:
          type: string
          format: date-time
          nullable: true
        secret:
          type: string
          nullable: true
          description: Given once. A replayed answer has null.
      required:
      - created_at
      - expires_at
      - id
      - name
      - prefix
      - roles
      - secret
      - user
    Line:
      type: object
      properties:
        position:
          type: integer
          maximum: 2147483647
          minimum: 0
        period:
          type: string
        basis:
          enum:
          - initial
          - interim
          - final
          - post_final
          - ''
          type: string
          description: |-
            * `initial` - Initial
            * `interim` - Interim
            * `final` - Final
            * `post_final` - Post-final
          x-spec-enum-id: de00d31107892b9a
        code:
          type: string
          maxLength: 40
        title:
          type: string
        rule:
          type: string
        asset:
          type: string
        description:
          type: string
          maxLength: 300
        reference:
          type: string
          description: The number of the case that raised it.
          maxLength: 40
        mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
          nullable: true
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        billed_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        billed_amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: What earlier final statements billed for this month; `amount`
            is the difference.
        is_estimated:
          type: boolean
      required:
      - amount
      - asset
      - billed_amount
      - code
      - period
      - position
      - rule
      - title
    LineHours:
      type: object
      properties:
        line:
          $ref: '#/components/schemas/Line'
        formula:
          type: string
        hours:
          type: array
          items:
            $ref: '#/components/schemas/Hour'
        workings:
          type: array
          items:
            $ref: '#/components/schemas/Working'
          description: In place of `hours`, on a line that comes from dispatches.
      required:
      - formula
      - hours
      - line
      - workings
    LoadsLoadRequest:
      type: object
      properties:
        file:
          type: string
          format: binary
          description: CSV or xlsx, up to 5 MB
        date_order:
          enum:
          - dmy
          - mdy
          - ''
          type: string
          x-spec-enum-id: e784eeaf77d6c4e3
          description: |-
            Dates such as 01/02/2024

            * `dmy` - Day first
            * `mdy` - Month first
        decimal:
          enum:
          - point
          - comma
          - ''
          type: string
          x-spec-enum-id: 7e2b05f74b0204fb
          description: |-
            Numbers such as 1,234

            * `point` - The comma separates thousands
            * `comma` - The comma is the decimal mark
        encoding:
          type: string
          description: Only if a refusal asks for it; such as cp1252
          maxLength: 40
        kind:
          type: string
          minLength: 1
          description: As for `iso-portal load`
          maxLength: 40
        dry_run:
          type: boolean
      required:
      - file
      - kind
    LoadsReadingRequest:
      type: object
      properties:
        file:
          type: string
          format: binary
          description: CSV or xlsx, up to 5 MB
        date_order:
          enum:
          - dmy
          - mdy
          - ''
          type: string
          x-spec-enum-id: e784eeaf77d6c4e3
          description: |-
            Dates such as 01/02/2024

            * `dmy` - Day first
            * `mdy` - Month first
        decimal:
          enum:
          - point
          - comma
          - ''
          type: string
          x-spec-enum-id: 7e2b05f74b0204fb
          description: |-
            Numbers such as 1,234

            * `point` - The comma separates thousands
            * `comma` - The comma is the decimal mark
        encoding:
          type: string
          description: Only if a refusal asks for it; such as cp1252
          maxLength: 40
      required:
      - file
    MarketNoticeRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        posted_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Posted
        title:
          type: string
          readOnly: true
          nullable: true
        text:
          type: string
          readOnly: true
          nullable: true
      required:
      - id
      - posted_at
      - text
      - title
    MeritRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
          nullable: true
          description: Rank
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        side:
          type: string
          readOnly: true
          nullable: true
          description: Offer or bid
        price:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Price ($/MWh)
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Available (MW)
        cumulative_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Running total (MW)
        flexible:
          type: boolean
          readOnly: true
          nullable: true
          description: Flexible
      required:
      - asset
      - cumulative_mw
      - flexible
      - id
      - mw
      - price
      - side
    NewTokenRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 100
        roles:
          type: array
          items:
            enum:
            - read_only
            - trading
            - settlement
            - administrator
            - iso_registration
            - iso_credit
            - iso_settlement
            - iso_approver
            - iso_controller
            - iso_compliance
            - iso_counsel
            - iso_auditor
            - iso_administrator
            type: string
            description: |-
              * `read_only` - Read only
              * `trading` - Trading
              * `settlement` - Settlement
              * `administrator` - Administrator
              * `iso_registration` - ISO registration
              * `iso_credit` - ISO credit
              * `iso_settlement` - ISO settlement
              * `iso_approver` - ISO approver
              * `iso_controller` - ISO controller
              * `iso_compliance` - ISO compliance
              * `iso_counsel` - ISO counsel
              * `iso_auditor` - ISO auditor
              * `iso_administrator` - ISO administrator
            x-spec-enum-id: a1def3232ac799f5
          minItems: 1
        days:
          type: integer
          maximum: 366
          minimum: 1
          default: 90
      required:
      - name
      - roles
    Notice:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        event:
          type: string
          description: Stable, for programs to test; such as `waiver.revoke`.
          maxLength: 80
        reference:
          type: string
          description: The number of the case or statement concerned.
          maxLength: 40
        subject:
          type: string
          maxLength: 300
        body:
          type: string
        created_at:
          type: string
          format: date-time
        is_unread:
          type: boolean
          description: By the token's user.
      required:
      - created_at
      - event
      - id
      - is_unread
      - subject
    NsiDeregistrationRequest:
      type: object
      properties:
        date:
          type: string
          format: date
          description: First day that it no longer covers
        he:
          type: string
          minLength: 1
          description: From hour ending
          maxLength: 3
        reason:
          type: string
          description: Both parties see it
          maxLength: 300
      required:
      - date
      - he
    NsiInstructionRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
        seller:
          type: string
          minLength: 1
          description: Seller's participant ID
          maxLength: 20
        source_asset:
          type: string
          minLength: 1
          description: Source asset ID
          maxLength: 20
        buyer:
          type: string
          minLength: 1
          description: Buyer's participant ID
          maxLength: 20
        sink_asset:
          type: string
          minLength: 1
          description: Sink asset ID
          maxLength: 20
        mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: MWh an hour
        percent:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Or a percentage of the source
        start_date:
          type: string
          format: date
          description: First day
        start_he:
          type: string
          minLength: 1
          description: First hour ending
          maxLength: 3
        end_date:
          type: string
          format: date
          description: Last day
        end_he:
          type: string
          minLength: 1
          description: Last hour ending
          maxLength: 3
        replaces:
          type: string
          description: The number of an instruction that ends as this starts
          maxLength: 20
      required:
      - buyer
      - end_date
      - end_he
      - name
      - seller
      - sink_asset
      - source_asset
      - start_date
      - start_he
    OfferFull:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Hour
        he:
          type: string
          readOnly: true
          nullable: true
          description: Hour
        is_standing:
          type: boolean
          readOnly: true
          nullable: true
          description: Standing
        service:
          type: string
          readOnly: true
          nullable: true
        written:
          type: string
          readOnly: true
          nullable: true
          description: Blocks (MW @ $/MWh)
        available_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Available (MW)
        reason:
          type: string
          readOnly: true
          nullable: true
        restates:
          type: string
          readOnly: true
          nullable: true
        acknowledgement:
          type: string
          readOnly: true
          nullable: true
        minimum_stable_mw:
          type: string
          format: decimal
        ramp_rate:
          type: string
          format: decimal
          nullable: true
        start_up_hours:
          type: string
          format: decimal
          nullable: true
        submitted_at:
          type: string
          format: date-time
        is_started:
          type: boolean
        note:
          type: string
        blocks:
          type: array
          items:
            $ref: '#/components/schemas/Block'
      required:
      - acknowledgement
      - asset
      - available_mw
      - blocks
      - date
      - he
      - id
      - is_standing
      - is_started
      - minimum_stable_mw
      - note
      - participant
      - ramp_rate
      - reason
      - restates
      - service
      - start_up_hours
      - submitted_at
      - written
    OfferFulls:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/OfferFull'
      required:
      - results
    OffersControlRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        parties:
          type: string
          minLength: 1
          description: Controlled by. Each party, with its share if shared
          maxLength: 300
        start_date:
          type: string
          format: date
          description: From
        end_date:
          type: string
          format: date
          nullable: true
          description: To
        block:
          type: integer
          maximum: 7
          minimum: 1
          nullable: true
          description: Leave empty for all
      required:
      - asset
      - parties
      - start_date
    OffersExtensionRequest:
      type: object
      properties:
        date:
          type: string
          format: date
          description: Day of the offers
        until:
          type: string
          format: date-time
          description: Open until
        reason:
          type: string
          minLength: 1
          maxLength: 300
      required:
      - date
      - reason
      - until
    OffersOfferRequest:
      type: object
      properties:
        date:
          type: string
          format: date
        first_he:
          type: string
          description: From hour ending. Leave empty for the first
        last_he:
          type: string
          description: To hour ending. Leave empty for the last
        asset:
          type: string
          minLength: 1
          description: Asset
        blocks:
          type: array
          items:
            $ref: '#/components/schemas/BlockRequest'
        available_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Available capability
        minimum_stable_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Minimum stable generation
        reason:
          enum:
          - safety
          - reserve
          - constraint
          - intertie
          - force_majeure
          - on_site
          - deviation
          - testing
          - ''
          type: string
          x-spec-enum-id: f40530c0042ae6b4
          description: |-
            Operational reason

            * `safety` - Safety
            * `reserve` - Standby reserve
            * `constraint` - Physical constraint
            * `intertie` - Intertie constraint
            * `force_majeure` - Force majeure
            * `on_site` - Used on site
            * `deviation` - Operational deviation
            * `testing` - Testing
        ramp_rate:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Ramp rate
        start_up_hours:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          nullable: true
          description: Start-up time
        note:
          type: string
          maxLength: 300
        is_started:
          type: boolean
          nullable: true
          description: Synchronized by then. An asset that takes over an hour to start
            is dispatched only if it is
        service:
          enum:
          - energy
          - dds
          - ''
          type: string
          description: |-
            * `energy` - Energy
            * `dds` - Dispatch down
          x-spec-enum-id: 17e0aa6a1a91b63f
      required:
      - asset
      - date
    OffersStandingRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        blocks:
          type: array
          items:
            $ref: '#/components/schemas/BlockRequest'
        available_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Available capability
        minimum_stable_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Minimum stable generation
        reason:
          enum:
          - safety
          - reserve
          - constraint
          - intertie
          - force_majeure
          - on_site
          - deviation
          - testing
          - ''
          type: string
          x-spec-enum-id: f40530c0042ae6b4
          description: |-
            Operational reason

            * `safety` - Safety
            * `reserve` - Standby reserve
            * `constraint` - Physical constraint
            * `intertie` - Intertie constraint
            * `force_majeure` - Force majeure
            * `on_site` - Used on site
            * `deviation` - Operational deviation
            * `testing` - Testing
        ramp_rate:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Ramp rate
        start_up_hours:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          nullable: true
          description: Start-up time
        note:
          type: string
          maxLength: 300
        is_started:
          type: boolean
          nullable: true
          description: Synchronized by then. An asset that takes over an hour to start
            is dispatched only if it is
      required:
      - asset
    OpenItem:
      type: object
      properties:
        reference:
          type: string
          maxLength: 40
        description:
          type: string
          maxLength: 300
        due_date:
          type: string
          format: date
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        outstanding:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        withheld_because:
          type: string
          maxLength: 300
      required:
      - amount
      - description
      - due_date
      - outstanding
      - reference
    Outage:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        holding:
          type: string
          readOnly: true
          nullable: true
        outage_type:
          enum:
          - planned
          - delayed_forced
          - automatic_forced
          - mothball
          - load
          type: string
          description: |-
            * `planned` - Planned
            * `delayed_forced` - Delayed forced
            * `automatic_forced` - Automatic forced
            * `mothball` - Mothball
            * `load` - Planned outage of load
          x-spec-enum-id: 442ddfc9133b3bb5
          readOnly: true
          title: Type
        designation:
          type: string
          readOnly: true
        hours_concerned:
          type: string
          readOnly: true
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          readOnly: true
          title: Capability lost (MW)
        nature:
          type: string
          readOnly: true
          title: The work
        contacts:
          type: string
          readOnly: true
        late_reason:
          type: string
          readOnly: true
          title: Why notice is short
        return_days:
          type: integer
          readOnly: true
          nullable: true
          title: Days needed to return
        attested_by:
          type: string
          readOnly: true
      required:
      - attested_by
      - contacts
      - designation
      - holding
      - hours_concerned
      - late_reason
      - moves
      - mw
      - nature
      - next_move
      - number
      - opened_at
      - organisation
      - outage_type
      - return_days
      - state
      - status
      - title
    OutagesAttestationRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        attested_by:
          type: string
          minLength: 1
          description: Corporate officer. Forecast prices do not cover the asset's
            avoidable costs, and the outage will be cancelled if they come to
          maxLength: 200
      required:
      - attested_by
    OutagesDirectionRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        is_urgent:
          type: boolean
          description: There is no time for the usual procedure; 306.5(9)
      required:
      - note
    OutagesOutageRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        start_date:
          type: string
          format: date
          description: From
        start_he:
          type: string
          description: First hour ending. Leave empty for the day's first
        end_date:
          type: string
          format: date
          description: To
        end_he:
          type: string
          description: Last hour ending. Leave empty for the day's last
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Capability lost
        late_reason:
          type: string
          description: Why notice is short. For less than three months
          maxLength: 10000
        attested_by:
          type: string
          description: Officer who attests to a mothball outage. Forecast prices do
            not cover the asset's avoidable costs, and the outage will be cancelled
            if they come to
          maxLength: 200
        outage_type:
          enum:
          - planned
          - delayed_forced
          - automatic_forced
          - mothball
          - load
          type: string
          x-spec-enum-id: 442ddfc9133b3bb5
          description: |-
            Type

            * `planned` - Planned
            * `delayed_forced` - Delayed forced
            * `automatic_forced` - Automatic forced
            * `mothball` - Mothball
            * `load` - Planned outage of load
        nature:
          type: string
          minLength: 1
          description: The work
          maxLength: 10000
        contacts:
          type: string
          description: Needed once; later outages keep them
          maxLength: 300
        return_days:
          type: integer
          maximum: 999
          minimum: 0
          nullable: true
          description: Days needed to return from mothball
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - asset
      - end_date
      - mw
      - nature
      - outage_type
      - start_date
    OutagesOutageTermsRequest:
      type: object
      properties:
        start_date:
          type: string
          format: date
          description: From
        start_he:
          type: string
          description: First hour ending. Leave empty for the day's first
        end_date:
          type: string
          format: date
          description: To
        end_he:
          type: string
          description: Last hour ending. Leave empty for the day's last
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Capability lost
        late_reason:
          type: string
          description: Why notice is short. For less than three months
          maxLength: 10000
        attested_by:
          type: string
          description: Officer who attests to a mothball outage. Forecast prices do
            not cover the asset's avoidable costs, and the outage will be cancelled
            if they come to
          maxLength: 200
      required:
      - end_date
      - mw
      - start_date
    Outcome:
      type: object
      properties:
        added:
          type: integer
        replaced:
          type: integer
        unchanged:
          type: integer
        warnings:
          type: array
          items:
            type: string
      required:
      - added
      - replaced
      - unchanged
      - warnings
    Outlook:
      type: object
      properties:
        month_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        month_amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        through_date:
          type: string
          format: date
          nullable: true
        unpaid:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        run_out_date:
          type: string
          format: date
          nullable: true
      required:
      - month_amount
      - month_mwh
      - run_out_date
      - through_date
      - unpaid
    PaginatedAdjustmentList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Adjustment'
    PaginatedAdverseChangeList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/AdverseChange'
    PaginatedAgentAppointmentList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/AgentAppointment'
    PaginatedApplicationList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Application'
    PaginatedArrangementRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ArrangementRow'
    PaginatedAssetList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Asset'
    PaginatedAuditEntryList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/AuditEntry'
    PaginatedCapacityChangeList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/CapacityChange'
    PaginatedCommitmentRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/CommitmentRow'
    PaginatedComplaintList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Complaint'
    PaginatedComplianceCaseList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ComplianceCase'
    PaginatedContributionList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Contribution'
    PaginatedControlRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ControlRow'
    PaginatedCostClaimList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/CostClaim'
    PaginatedCreditLimitList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/CreditLimit'
    PaginatedDeadlineList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Deadline'
    PaginatedDeclarationRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/DeclarationRow'
    PaginatedDemandRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/DemandRow'
    PaginatedDemandWaiverList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/DemandWaiver'
    PaginatedDirectiveRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/DirectiveRow'
    PaginatedDispatchRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/DispatchRow'
    PaginatedDisputeList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Dispute'
    PaginatedDosTransactionList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/DosTransaction'
    PaginatedExtensionRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ExtensionRow'
    PaginatedFacilityLimitRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/FacilityLimitRow'
    PaginatedFacilityRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/FacilityRow'
    PaginatedFindingRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/FindingRow'
    PaginatedForecastRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ForecastRow'
    PaginatedInformationRequestList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/InformationRequest'
    PaginatedInstructionList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Instruction'
    PaginatedMarketNoticeRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/MarketNoticeRow'
    PaginatedNoticeList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
    PaginatedOfferFullList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/OfferFull'
    PaginatedOpenItemList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/OpenItem'
    PaginatedOutageList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Outage'
    PaginatedParticipantList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Participant'
    PaginatedPaymentDefaultList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/PaymentDefault'
    PaginatedPaymentList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Payment'
    PaginatedPoolPriceList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/PoolPrice'
    PaginatedPostingRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/PostingRow'
    PaginatedPublicAgentList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/PublicAgent'
    PaginatedPublicParticipantList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/PublicParticipant'
    PaginatedQualificationList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Qualification'
    PaginatedRecalculationRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/RecalculationRow'
    PaginatedRecordsRequestList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/RecordsRequest'
    PaginatedRegistrationUpdateList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/RegistrationUpdate'
    PaginatedRequirementRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/RequirementRow'
    PaginatedReserveOfferRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ReserveOfferRow'
    PaginatedReserveQualificationList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ReserveQualification'
    PaginatedRoundRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/RoundRow'
    PaginatedSecurityDemandList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/SecurityDemand'
    PaginatedSecurityList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Security'
    PaginatedServiceRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ServiceRow'
    PaginatedShareRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/ShareRow'
    PaginatedStandingReviewList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/StandingReview'
    PaginatedStatementList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Statement'
    PaginatedSystemLimitRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/SystemLimitRow'
    PaginatedTagRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/TagRow'
    PaginatedTelemetryRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/TelemetryRow'
    PaginatedTerminationList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Termination'
    PaginatedTokenList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Token'
    PaginatedTransactionRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/TransactionRow'
    PaginatedTransferLimitRowList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/TransferLimitRow'
    PaginatedUserList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/User'
    PaginatedWaiverList:
      type: object
      required:
      - results
      properties:
        next:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cD00ODY%3D"
        previous:
          type: string
          nullable: true
          format: uri
          example: http://api.example.org/accounts/?cursor=cj0xJnA9NDg3
        results:
          type: array
          items:
            $ref: '#/components/schemas/Waiver'
    Participant:
      type: object
      properties:
        code:
          type: string
          title: Participant ID
          maxLength: 20
        name:
          type: string
        status:
          enum:
          - active
          - suspended
          - terminated
          type: string
          description: |-
            * `active` - Active
            * `suspended` - Suspended
            * `terminated` - Terminated
          x-spec-enum-id: e001d372930fb3d9
        reference:
          type: string
        address:
          type: string
        gst_number:
          type: string
        gst_exempt:
          type: boolean
        registered_date:
          type: string
          format: date
          nullable: true
          description: Null for opening data, which was registered before.
        last_date:
          type: string
          format: date
          nullable: true
          description: Its last day, once a termination is settled on.
      required:
      - address
      - code
      - gst_exempt
      - gst_number
      - name
      - reference
    Payment:
      type: object
      properties:
        reference:
          type: string
          title: Bank reference
          maxLength: 100
        date:
          type: string
          format: date
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        memo:
          type: string
          maxLength: 200
        unapplied:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: What is held as a prepayment.
        allocations:
          type: array
          items:
            $ref: '#/components/schemas/Allocation'
      required:
      - allocations
      - amount
      - date
      - reference
      - unapplied
    PaymentDefault:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        item:
          type: string
          readOnly: true
          nullable: true
        due_on:
          type: string
          readOnly: true
        outstanding:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          readOnly: true
        interest:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          title: Interest charged
        late_charge:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
        charged_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Interest charged up to
        has_suspended:
          type: boolean
          readOnly: true
          title: Registration suspended
        levied:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Shared among participants
        recovered:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Recovered since
      required:
      - charged_date
      - due_on
      - has_suspended
      - interest
      - item
      - late_charge
      - levied
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - outstanding
      - recovered
      - state
      - status
      - title
    PointBill:
      type: object
      properties:
        rate:
          type: string
        is_estimated:
          type: boolean
        rows:
          type: array
          items:
            $ref: '#/components/schemas/Charge'
        demands:
          type: array
          items:
            $ref: '#/components/schemas/Setter'
      required:
      - demands
      - is_estimated
      - rate
      - rows
    PoolPrice:
      type: object
      properties:
        date:
          type: string
          format: date
        he:
          type: string
          description: 'Hour ending in Alberta: 01 to 24, and 02* when the clocks
            fell back.'
        start_at:
          type: string
          format: date-time
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: $/MWh
      required:
      - date
      - he
      - price
      - start_at
    Position:
      type: object
      properties:
        as_of:
          type: string
          format: date
        periods:
          type: array
          items:
            type: string
          description: The months whose readings are used.
        volume_basis:
          type: string
          description: readings, estimate or staff
        net_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        forward_mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        price:
          type: string
          format: decimal
          nullable: true
          description: Shown to six decimals, and used unrounded.
        pool_obligation:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        forward_obligation:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        other_obligations:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        minimum:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        obligation:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        rating:
          type: string
        rating_limit:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        unsecured_limit:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        security_required:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        security_held:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        shortfall:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
      required:
      - as_of
      - forward_mwh
      - forward_obligation
      - minimum
      - net_mwh
      - obligation
      - other_obligations
      - periods
      - pool_obligation
      - price
      - rating
      - rating_limit
      - security_held
      - security_required
      - shortfall
      - unsecured_limit
      - volume_basis
    PostingRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Hour
        he:
          type: string
          readOnly: true
          nullable: true
          description: Hour
        direction:
          type: string
          readOnly: true
          nullable: true
        path:
          type: string
          readOnly: true
          nullable: true
        offered_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Offered (MW)
        limit_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Limit
        allocated_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Allocated
        posted_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Posted
      required:
      - allocated_mw
      - date
      - direction
      - he
      - id
      - limit_mw
      - offered_mw
      - path
      - posted_at
    PublicAgent:
      type: object
      properties:
        agent:
          type: string
        participant:
          type: string
        start_date:
          type: string
          format: date
        end_date:
          type: string
          format: date
          nullable: true
      required:
      - agent
      - participant
      - start_date
    PublicParticipant:
      type: object
      properties:
        code:
          type: string
          title: Participant ID
          maxLength: 20
        name:
          type: string
        status:
          enum:
          - active
          - suspended
          - terminated
          type: string
          description: |-
            * `active` - Active
            * `suspended` - Suspended
            * `terminated` - Terminated
          x-spec-enum-id: e001d372930fb3d9
      required:
      - code
      - name
    Qualification:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        service:
          type: string
          readOnly: true
          nullable: true
        dos_type:
          enum:
          - 7_minutes
          - 1_hour
          - term
          type: string
          description: |-
            * `7_minutes` - DOS 7 Minutes
            * `1_hour` - DOS 1 Hour
            * `term` - DOS Term
          x-spec-enum-id: 3aa36c8ba4ad83f6
          readOnly: true
          title: Type
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          readOnly: true
          title: Capacity (MW)
        explanation:
          type: string
          readOnly: true
        first_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Qualified from
        last_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Qualified to
      required:
      - dos_type
      - explanation
      - first_date
      - last_date
      - moves
      - mw
      - next_move
      - number
      - opened_at
      - organisation
      - service
      - state
      - status
      - title
    Rate:
      type: object
      properties:
        name:
          type: string
        title:
          type: string
        unit:
          type: string
        rule:
          type: string
        value:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,6})?$
          nullable: true
          description: In force on the date; null if none is.
        steps:
          type: array
          items:
            $ref: '#/components/schemas/RateStep'
          description: Every value that has been set, earliest first.
      required:
      - name
      - rule
      - steps
      - title
      - unit
      - value
    RateEffect:
      type: object
      properties:
        customer:
          type: string
        before:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        after:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
      required:
      - after
      - before
      - customer
    RateStep:
      type: object
      properties:
        effective_date:
          type: string
          format: date
        value:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,6})?$
      required:
      - effective_date
      - value
    Reading:
      type: object
      properties:
        date:
          type: string
          format: date
        he:
          type: string
        start_at:
          type: string
          format: date-time
        mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
      required:
      - date
      - he
      - mwh
      - start_at
    RecalculationRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Customer
        period:
          type: string
          readOnly: true
          nullable: true
          description: Month
        is_done:
          type: boolean
          readOnly: true
          nullable: true
          description: Billed
      required:
      - id
      - is_done
      - participant
      - period
    RecordsRequest:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        records:
          type: string
          readOnly: true
          title: Records wanted
        fee:
          type: string
          format: decimal
          pattern: ^-?\d{0,10}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Fee before GST
      required:
      - fee
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - records
      - state
      - status
      - title
    RegistrationUpdate:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        change:
          enum:
          - details
          - add
          - retire
          - transfer
          type: string
          description: |-
            * `details` - Details
            * `add` - Add an asset
            * `retire` - Retire an asset
            * `transfer` - Transfer an asset
          x-spec-enum-id: 24ad63077a78e701
          readOnly: true
        holding:
          type: string
          readOnly: true
          nullable: true
        counterparty:
          type: string
          readOnly: true
          nullable: true
        asset_name:
          type: string
          readOnly: true
        asset_type:
          type: string
          readOnly: true
          description: generator, load, storage_source, storage_sink, import, export,
            forward_source, forward_sink
        effective_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Takes effect from
        name:
          type: string
          readOnly: true
        address:
          type: string
          readOnly: true
        contact_name:
          type: string
          readOnly: true
        contact_email:
          type: string
          readOnly: true
        contact_phone:
          type: string
          readOnly: true
        gst_number:
          type: string
          readOnly: true
        gst_exempt:
          type: boolean
          readOnly: true
          nullable: true
          title: Exempt from GST
        is_technical:
          type: boolean
          readOnly: true
          title: Has technical requirements
      required:
      - address
      - asset_name
      - asset_type
      - change
      - contact_email
      - contact_name
      - contact_phone
      - counterparty
      - effective_date
      - gst_exempt
      - gst_number
      - holding
      - is_technical
      - moves
      - name
      - next_move
      - number
      - opened_at
      - organisation
      - state
      - status
      - title
    RequirementRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Day
        period:
          type: string
          readOnly: true
          nullable: true
        product:
          type: string
          readOnly: true
          nullable: true
        market:
          type: string
          readOnly: true
          nullable: true
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Required (MW)
        bid_price:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: ISO's bid
        closes_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Closes
        procured_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Procured (MW)
        price:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Cleared at
      required:
      - bid_price
      - closes_at
      - date
      - id
      - market
      - mw
      - period
      - price
      - procured_mw
      - product
    ReserveOfferRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        requirement:
          type: string
          readOnly: true
          nullable: true
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Offered (MW)
        price:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Price or premium
        activation_price:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Activation price
        is_withdrawn:
          type: boolean
          readOnly: true
          nullable: true
          description: Withdrawn
        awarded_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Awarded (MW)
      required:
      - activation_price
      - asset
      - awarded_mw
      - id
      - is_withdrawn
      - mw
      - participant
      - price
      - requirement
    ReserveQualification:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        holding:
          type: string
          readOnly: true
          nullable: true
        product:
          enum:
          - regulating
          - spinning
          - supplemental
          type: string
          description: |-
            * `regulating` - Regulating
            * `spinning` - Spinning
            * `supplemental` - Supplemental
          x-spec-enum-id: 7ed6fc502e1823aa
          readOnly: true
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,6}(?:\.\d{0,4})?$
          readOnly: true
          title: Amount (MW)
        evidence:
          type: string
          readOnly: true
          title: How it meets the technical requirements
        may_substitute:
          type: boolean
          readOnly: true
          title: Approved for substitutions
      required:
      - evidence
      - holding
      - may_substitute
      - moves
      - mw
      - next_move
      - number
      - opened_at
      - organisation
      - product
      - state
      - status
      - title
    ReservesActivationRequest:
      type: object
      properties:
        date:
          type: string
          format: date
        first_he:
          type: string
          description: From hour ending. Leave empty for the first
        last_he:
          type: string
          description: To hour ending. Leave empty for the last
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount
        product:
          enum:
          - regulating
          - spinning
          - supplemental
          type: string
          description: |-
            * `regulating` - Regulating
            * `spinning` - Spinning
            * `supplemental` - Supplemental
          x-spec-enum-id: 7ed6fc502e1823aa
      required:
      - date
      - mw
      - product
    ReservesAmountRequest:
      type: object
      properties:
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount
      required:
      - mw
    ReservesApplicationRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        product:
          enum:
          - regulating
          - spinning
          - supplemental
          type: string
          description: |-
            * `regulating` - Regulating
            * `spinning` - Spinning
            * `supplemental` - Supplemental
          x-spec-enum-id: 7ed6fc502e1823aa
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount
        evidence:
          type: string
          minLength: 1
          description: How it meets the technical requirements
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - asset
      - evidence
      - mw
      - product
    ReservesApprovalRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount qualified
        may_substitute:
          type: boolean
          description: Approve it for substitutions; 205.3(4)
      required:
      - mw
    ReservesRequirementRequest:
      type: object
      properties:
        date:
          type: string
          format: date
        first_he:
          type: string
          description: From hour ending. Leave empty for the first
        last_he:
          type: string
          description: To hour ending. Leave empty for the last
        period:
          enum:
          - on_peak
          - off_peak
          - super_peak
          type: string
          x-spec-enum-id: b8d3fd5a27b946c5
          description: |-
            The hours above count only for a super peak

            * `on_peak` - On peak
            * `off_peak` - Off peak
            * `super_peak` - Super peak
        product:
          enum:
          - regulating
          - spinning
          - supplemental
          type: string
          description: |-
            * `regulating` - Regulating
            * `spinning` - Spinning
            * `supplemental` - Supplemental
          x-spec-enum-id: 7ed6fc502e1823aa
        market:
          enum:
          - active
          - standby
          type: string
          description: |-
            * `active` - Active
            * `standby` - Standby
          x-spec-enum-id: 10b76ce0fb5de0dd
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount
        bid_price:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          nullable: true
          description: The ISO's bid, for active reserve. A premium or discount to
            pool price
        activation_percent:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          nullable: true
          description: Activation rate, for standby
        closes_at:
          type: string
          format: date-time
          nullable: true
          description: The session closes. Leave empty for 11:30 on the day before
      required:
      - date
      - market
      - mw
      - period
      - product
    ReservesReserveOfferRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        requirement:
          type: string
          minLength: 1
          description: Requirement. One that is still open, by its ID
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount
        price:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: Price. For active reserve, a premium or discount to pool price;
            for standby, the premium
        activation_price:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          nullable: true
          description: Activation price, for standby
      required:
      - asset
      - mw
      - price
      - requirement
    ReservesSubstitutionRequest:
      type: object
      properties:
        asset:
          type: string
          minLength: 1
          description: Asset
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Amount
      required:
      - asset
      - mw
    RoundRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        start_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: From
        price:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Marginal price ($/MWh)
        demand_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Demand (MW)
        state:
          type: string
          readOnly: true
          nullable: true
        shed_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Load shed (MW)
      required:
      - demand_mw
      - id
      - price
      - shed_mw
      - start_at
      - state
    Security:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        form:
          enum:
          - letter_of_credit
          - cash
          - guarantee
          - alternative
          type: string
          description: |-
            * `letter_of_credit` - Letter of credit
            * `cash` - Cash deposit
            * `guarantee` - Parent guarantee
            * `alternative` - Alternative form
          x-spec-enum-id: 86e8c149935225d1
          readOnly: true
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
        issuer:
          type: string
          readOnly: true
        issuer_agency:
          type: string
          readOnly: true
          description: S&P, Moody's, Fitch, DBRS
        issuer_rating:
          type: string
          readOnly: true
        reference:
          type: string
          readOnly: true
        expiry_date:
          type: string
          format: date
          readOnly: true
          nullable: true
        rated:
          type: string
          readOnly: true
          nullable: true
        new_amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
          title: Proposed amount
        new_expiry_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Proposed expiry date
      required:
      - amount
      - expiry_date
      - form
      - issuer
      - issuer_agency
      - issuer_rating
      - moves
      - new_amount
      - new_expiry_date
      - next_move
      - number
      - opened_at
      - organisation
      - rated
      - reference
      - state
      - status
      - title
    SecurityDemand:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        ground:
          enum:
          - shortfall
          - review
          - guarantor
          - restore
          - change
          type: string
          description: |-
            * `shortfall` - Obligations exceed cover (103.3(7)(3))
            * `review` - A review of credit (103.3(7)(2))
            * `guarantor` - A guarantor's reduced creditworthiness (103.3(6)(9))
            * `restore` - Security that the ISO has realised (103.7(6))
            * `change` - A material adverse change (103.3(8)(4))
          x-spec-enum-id: bb080ffc08e435d6
          readOnly: true
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
        is_prepayment:
          type: boolean
          readOnly: true
          title: Payment in advance
        cover_needed:
          type: string
          format: decimal
          pattern: ^-?\d{0,14}(?:\.\d{0,2})?$
          readOnly: true
          nullable: true
        due_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Due by close of business on
      required:
      - amount
      - cover_needed
      - due_date
      - ground
      - is_prepayment
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - state
      - status
      - title
    ServiceRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        point:
          type: string
          readOnly: true
          nullable: true
          description: Point
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Customer
        rate:
          type: string
          readOnly: true
          nullable: true
        start_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: From
        end_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: To
        contract_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Contract capacity (MW)
        substation_fraction:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Substation fraction
        psc:
          type: boolean
          readOnly: true
          nullable: true
          description: PSC
        loss_factor_percent:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Loss factor (%)
      required:
      - contract_mw
      - end_date
      - id
      - loss_factor_percent
      - participant
      - point
      - psc
      - rate
      - start_date
      - substation_fraction
    Setter:
      type: object
      properties:
        title:
          type: string
        start_at:
          type: string
          format: date-time
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
      required:
      - mw
      - start_at
      - title
    SettlementDates:
      type: object
      properties:
        period:
          type: string
        preliminary:
          type: string
          format: date
        final:
          type: string
          format: date
        settlement:
          type: string
          format: date
      required:
      - final
      - period
      - preliminary
      - settlement
    ShareRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        organisation:
          type: string
          readOnly: true
          nullable: true
          description: Distribution owner
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Firm load (MW)
      required:
      - id
      - mw
      - organisation
    SpecialDay:
      type: object
      properties:
        date:
          type: string
          format: date
        reason:
          type: string
        is_business_day:
          type: boolean
      required:
      - date
      - is_business_day
      - reason
    StandingReview:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        grounds:
          type: array
          items:
            enum:
            - security
            - metering
            - past_debts
            - ancillary
            - fee
            type: string
            description: |-
              * `security` - (a) Financial information, security, and ability to pay
              * `metering` - (b) A metering agreement, or system access for imports and exports
              * `past_debts` - (c) Nothing owed from an earlier registration
              * `ancillary` - (d) A contract and the technical requirements, for ancillary services
              * `fee` - The participation fee is unpaid (201.1(12))
            x-spec-enum-id: 828308563d349352
          readOnly: true
        reply_date:
          type: string
          format: date
          readOnly: true
          title: Explanation due by
      required:
      - grounds
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - reply_date
      - state
      - status
      - title
    Statement:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        participant:
          type: string
        name:
          type: string
          maxLength: 200
        period:
          type: string
        kind:
          enum:
          - preliminary
          - final
          - tariff
          type: string
          description: |-
            * `preliminary` - Preliminary
            * `final` - Final
            * `tariff` - Tariff
          x-spec-enum-id: c9450d2e21bd61f7
        issued_at:
          type: string
          format: date-time
        due_date:
          type: string
          format: date
        is_estimated:
          type: boolean
        gst_exempt:
          type: boolean
        subtotal:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        gst:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        total:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: Positive is owed to the ISO, and negative to the participant.
      required:
      - due_date
      - gst
      - gst_exempt
      - is_estimated
      - issued_at
      - kind
      - name
      - number
      - participant
      - period
      - subtotal
      - total
    StatementWithLines:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        participant:
          type: string
        name:
          type: string
          maxLength: 200
        period:
          type: string
        kind:
          enum:
          - preliminary
          - final
          - tariff
          type: string
          description: |-
            * `preliminary` - Preliminary
            * `final` - Final
            * `tariff` - Tariff
          x-spec-enum-id: c9450d2e21bd61f7
        issued_at:
          type: string
          format: date-time
        due_date:
          type: string
          format: date
        is_estimated:
          type: boolean
        gst_exempt:
          type: boolean
        subtotal:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        gst:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
        total:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          description: Positive is owed to the ISO, and negative to the participant.
        lines:
          type: array
          items:
            $ref: '#/components/schemas/Line'
      required:
      - due_date
      - gst
      - gst_exempt
      - is_estimated
      - issued_at
      - kind
      - lines
      - name
      - number
      - participant
      - period
      - subtotal
      - total
    StatementsAdjustmentRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        participant:
          type: string
          minLength: 1
          description: Participant. A participant ID, from the public register
          maxLength: 20
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          description: Before GST. Positive is owed to the ISO, and negative to the
            participant
        description:
          type: string
          minLength: 1
          description: As it will read on the statement
          maxLength: 250
      required:
      - amount
      - description
      - participant
    SystemLimitRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        start_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: From
        output_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Output (MW)
        room_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Estimated room (MW)
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: System limit (MW)
      required:
      - id
      - mw
      - output_mw
      - room_mw
      - start_at
    TagRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        tag:
          type: string
          readOnly: true
          nullable: true
          description: E-tag
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Hour
        he:
          type: string
          readOnly: true
          nullable: true
          description: Hour
        path:
          type: string
          readOnly: true
          nullable: true
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: MW
        status:
          type: string
          readOnly: true
          nullable: true
        reasons:
          type: string
          readOnly: true
          nullable: true
      required:
      - asset
      - date
      - he
      - id
      - mw
      - participant
      - path
      - reasons
      - status
      - tag
    TariffArrangementRequest:
      type: object
      properties:
        service:
          type: string
          minLength: 1
          description: Point
        delivery_points:
          type: string
          description: Meters of delivery. Their IDs, with commas between
          maxLength: 2000
        supply_points:
          type: string
          description: Meters of supply
          maxLength: 2000
        first_period:
          type: string
          minLength: 1
          description: First month
        last_period:
          type: string
          description: Last month
        loss_table:
          type: string
          description: 'Loss table. Each band''s top in MW and its percentage: 10:
            1.41; 20: 0.76'
          maxLength: 2000
        adjusts_meters:
          type: boolean
          description: Also add those losses to the meters
        least_loss_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Loss below the first level
        payments:
          type: string
          description: 'Monthly payments. By year, such as 2026: 2184; 2027: 2300'
          maxLength: 2000
      required:
      - first_period
      - service
    TariffChangeApprovalRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        monthly_difference:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,2})?$
          nullable: true
          description: In bulk and regional system charges. Zero waives the payment;
            5.3(6)
        discount_percent:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Discount rate
    TariffChangeRequest:
      type: object
      properties:
        service:
          type: string
          minLength: 1
          description: Point
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: New contract capacity. Zero ends the service
        effective_date:
          type: string
          format: date
          nullable: true
          description: From. A reduction takes five years. For an earlier date you
            pay in lieu of notice
      required:
      - mw
      - service
    TariffContributionRequest:
      type: object
      properties:
        service:
          type: string
          minLength: 1
          description: Point
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Maximum capability
        region:
          enum:
          - northwest
          - northeast
          - edmonton
          - central
          - calgary
          - south
          type: string
          x-spec-enum-id: 86ec55ef39dbca6b
          description: |-
            Planning region

            * `northwest` - Northwest
            * `northeast` - Northeast
            * `edmonton` - Edmonton
            * `central` - Central
            * `calgary` - Calgary
            * `south` - South
        contract_date:
          type: string
          format: date
          description: Initial contract capacity date
        due_date:
          type: string
          format: date
          description: Payment due
      required:
      - contract_date
      - due_date
      - mw
      - region
      - service
    TariffDemandWaiverRequest:
      type: object
      properties:
        service:
          type: string
          minLength: 1
          description: Point
        start_date:
          type: string
          format: date
          description: From
        start_he:
          type: string
          description: First hour ending. Leave empty for the day's first
        end_date:
          type: string
          format: date
          description: To
        end_he:
          type: string
          description: Last hour ending. Leave empty for the day's last
        cause:
          enum:
          - commissioning
          - repair
          - restoration
          - directive
          - force_majeure
          - distribution
          type: string
          description: |-
            * `commissioning` - Commissioning
            * `repair` - Repair or maintenance of transmission facilities
            * `restoration` - Load restoration or transfer after an outage
            * `directive` - Compliance with a directive
            * `force_majeure` - Force majeure that affected the ISO
            * `distribution` - Scheduled maintenance of a distribution system
          x-spec-enum-id: 77a414198b4c792a
        explanation:
          type: string
          minLength: 1
          description: What happened
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - cause
      - end_date
      - explanation
      - service
      - start_date
    TariffDisqualifyRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        from_date:
          type: string
          format: date
          description: Billed under Rate DTS from
      required:
      - from_date
      - note
    TariffQualificationRequest:
      type: object
      properties:
        service:
          type: string
          minLength: 1
          description: Point
        dos_type:
          enum:
          - 7_minutes
          - 1_hour
          - term
          type: string
          x-spec-enum-id: 3aa36c8ba4ad83f6
          description: |-
            Type

            * `7_minutes` - DOS 7 Minutes
            * `1_hour` - DOS 1 Hour
            * `term` - DOS Term
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Capacity
        explanation:
          type: string
          minLength: 1
          description: How you meet the commercial criteria of 9.3
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - dos_type
      - explanation
      - mw
      - service
    TariffQualifyRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Capacity approved
        criteria:
          type: array
          items:
            enum:
            - commercial
            - additional
            - capacity
            type: string
            description: |-
              * `commercial` - It meets the commercial eligibility criteria of 9.3
              * `additional` - The use would not occur under any other rate
              * `capacity` - There is room for it on the transmission system
            x-spec-enum-id: 7ca7b2da3d6b592b
          description: Confirm
      required:
      - mw
    TariffRecalculationRequest:
      type: object
      properties:
        organisation:
          type: string
          minLength: 1
          description: Customer. A participant ID, or an organisation's reference
          maxLength: 2000
        period:
          type: string
          minLength: 1
          description: Month
      required:
      - organisation
      - period
    TariffTermsRequest:
      type: object
      properties:
        organisation:
          type: string
          minLength: 1
          description: Customer. A participant ID, or an organisation's reference
          maxLength: 2000
        point:
          type: string
          minLength: 1
          description: Point
          maxLength: 2000
        rate:
          enum:
          - DTS
          - FTS
          - STS
          - DOS
          - IOS
          - XOS
          - XOM
          type: string
          description: |-
            * `DTS` - DTS
            * `FTS` - FTS
            * `STS` - STS
            * `DOS` - DOS
            * `IOS` - IOS
            * `XOS` - XOS
            * `XOM` - XOM
          x-spec-enum-id: 58a52931c6f38f01
        start_date:
          type: string
          format: date
          description: From. Using a date again corrects its terms
        end_date:
          type: string
          format: date
          nullable: true
          description: To
        contract_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Contract capacity
        substation_fraction:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,6})?$
          nullable: true
          description: Substation fraction
        loss_factor_percent:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Loss factor
        psc:
          type: boolean
          description: Primary service credit
        ufls:
          type: string
          description: 'UFLS capacity. Trip settings and their MW, such as 59.1: 5;
            58.5: 2'
          maxLength: 2000
        is_rider_f_exempt:
          type: boolean
          description: Exempt from Rider F
        is_power_factor_waived:
          type: boolean
          description: Power factor charge waived before 2017
        is_wind:
          type: boolean
          description: Wind-powered, for Rider J
        regulated_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Regulated generating unit
        base_life_year:
          type: integer
          maximum: 2199
          minimum: 1990
          nullable: true
          description: Its base life year
        asset:
          type: string
          description: Import or export asset. Needed if the customer has several
            such services
          maxLength: 2000
      required:
      - organisation
      - point
      - rate
      - start_date
    TariffTransactionRequest:
      type: object
      properties:
        start_date:
          type: string
          format: date
          description: From
        start_he:
          type: string
          description: First hour ending. Leave empty for the day's first
        end_date:
          type: string
          format: date
          description: To
        end_he:
          type: string
          description: Last hour ending. Leave empty for the day's last
        qualification:
          type: string
          minLength: 1
          description: Pre-qualification
        mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          description: Capacity
      required:
      - end_date
      - mw
      - qualification
      - start_date
    TariffYearRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        year:
          type: integer
          maximum: 2199
          minimum: 1990
        was_late:
          type: boolean
          description: It had not energized when the year began
        load_grew:
          type: boolean
          description: Load growth on the site left nothing to export
      required:
      - year
    TelemetryRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        start_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
          description: Minute
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Output (MW)
        potential_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Potential (MW)
      required:
      - asset
      - id
      - mw
      - participant
      - potential_mw
      - start_at
    Tenure:
      type: object
      properties:
        start_date:
          type: string
          format: date
          nullable: true
        end_date:
          type: string
          format: date
          nullable: true
    Termination:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        last_date:
          type: string
          format: date
          readOnly: true
          title: Last day as a pool participant
      required:
      - last_date
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - state
      - status
      - title
    TermsInForce:
      type: object
      properties:
        minimum_stable_mw:
          type: string
          format: decimal
        ramp_rate:
          type: string
          format: decimal
          nullable: true
        start_up_hours:
          type: string
          format: decimal
          nullable: true
        submitted_at:
          type: string
          format: date-time
        is_started:
          type: boolean
        note:
          type: string
        acknowledgement:
          type: string
        is_standing:
          type: boolean
        blocks:
          type: array
          items:
            $ref: '#/components/schemas/Block'
        available_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
        reason:
          type: string
      required:
      - acknowledgement
      - available_mw
      - blocks
      - is_standing
      - is_started
      - minimum_stable_mw
      - note
      - ramp_rate
      - reason
      - start_up_hours
      - submitted_at
    Token:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        name:
          type: string
          maxLength: 100
        prefix:
          type: string
          maxLength: 12
        user:
          type: string
          format: email
        roles:
          type: array
          items:
            enum:
            - read_only
            - trading
            - settlement
            - administrator
            - iso_registration
            - iso_credit
            - iso_settlement
            - iso_approver
            - iso_controller
            - iso_compliance
            - iso_counsel
            - iso_auditor
            - iso_administrator
            type: string
            description: |-
              * `read_only` - Read only
              * `trading` - Trading
              * `settlement` - Settlement
              * `administrator` - Administrator
              * `iso_registration` - ISO registration
              * `iso_credit` - ISO credit
              * `iso_settlement` - ISO settlement
              * `iso_approver` - ISO approver
              * `iso_controller` - ISO controller
              * `iso_compliance` - ISO compliance
              * `iso_counsel` - ISO counsel
              * `iso_auditor` - ISO auditor
              * `iso_administrator` - ISO administrator
            x-spec-enum-id: a1def3232ac799f5
        created_at:
          type: string
          format: date-time
        expires_at:
          type: string
          format: date-time
        revoked_at:
          type: string
          format: date-time
          nullable: true
        last_used_at:
          type: string
          format: date-time
          nullable: true
      required:
      - created_at
      - expires_at
      - id
      - name
      - prefix
      - roles
      - user
    TransactionRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        participant:
          type: string
          readOnly: true
          nullable: true
          description: Participant
        asset:
          type: string
          readOnly: true
          nullable: true
          description: Asset
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Hour
        he:
          type: string
          readOnly: true
          nullable: true
          description: Hour
        direction:
          type: string
          readOnly: true
          nullable: true
        path:
          type: string
          readOnly: true
          nullable: true
        service:
          type: string
          readOnly: true
          nullable: true
        wheel:
          type: string
          readOnly: true
          nullable: true
        offered_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Offered (MW)
        allocated_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Allocated
        tagged_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Tagged
        scheduled_mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Scheduled
      required:
      - allocated_mw
      - asset
      - date
      - direction
      - he
      - id
      - offered_mw
      - participant
      - path
      - scheduled_mw
      - service
      - tagged_mw
      - wheel
    TransactionRows:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/TransactionRow'
      required:
      - results
    TransferLimitRow:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        date:
          type: string
          format: date
          readOnly: true
          nullable: true
          description: Hour
        he:
          type: string
          readOnly: true
          nullable: true
          description: Hour
        direction:
          type: string
          readOnly: true
          nullable: true
        path:
          type: string
          readOnly: true
          nullable: true
        mw:
          type: string
          format: decimal
          readOnly: true
          nullable: true
          description: Limit (MW)
      required:
      - date
      - direction
      - he
      - id
      - mw
      - path
    TransferLimitRows:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/TransferLimitRow'
      required:
      - results
    User:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        email:
          type: string
          format: email
          maxLength: 254
        name:
          type: string
          maxLength: 200
        roles:
          type: array
          items:
            enum:
            - read_only
            - trading
            - settlement
            - administrator
            - iso_registration
            - iso_credit
            - iso_settlement
            - iso_approver
            - iso_controller
            - iso_compliance
            - iso_counsel
            - iso_auditor
            - iso_administrator
            type: string
            description: |-
              * `read_only` - Read only
              * `trading` - Trading
              * `settlement` - Settlement
              * `administrator` - Administrator
              * `iso_registration` - ISO registration
              * `iso_credit` - ISO credit
              * `iso_settlement` - ISO settlement
              * `iso_approver` - ISO approver
              * `iso_controller` - ISO controller
              * `iso_compliance` - ISO compliance
              * `iso_counsel` - ISO counsel
              * `iso_auditor` - ISO auditor
              * `iso_administrator` - ISO administrator
            x-spec-enum-id: a1def3232ac799f5
      required:
      - email
      - id
      - name
    Waiver:
      type: object
      properties:
        number:
          type: string
          maxLength: 20
        title:
          type: string
          maxLength: 300
        organisation:
          type: string
        state:
          type: string
          maxLength: 30
        status:
          type: string
        next_move:
          type: string
          description: Who has the next move, if anybody does.
        moves:
          type: array
          items:
            type: string
          readOnly: true
          description: What the caller can do now; POST to this route plus the name.
        opened_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        relief:
          enum:
          - waiver
          - variance
          - both
          type: string
          description: |-
            * `waiver` - Waiver
            * `variance` - Variance
            * `both` - Waiver and variance
          x-spec-enum-id: 8139122c24fa3337
          readOnly: true
        section:
          type: string
          readOnly: true
        predecessor:
          type: string
          readOnly: true
        requirement:
          type: string
          readOnly: true
        facility:
          type: string
          readOnly: true
        grounds:
          type: array
          items:
            enum:
            - rule
            - a
            - b
            - c
            - d
            - e
            - f
            - g
            - h
            - i
            - j
            type: string
            description: |-
              * `rule` - Grounds that the section itself specifies
              * `a` - (a) Technically impossible
              * `b` - (b) Operationally infeasible
              * `c` - (c) Not needed for the rule's purpose
              * `d` - (d) Not achievable by the date, despite good faith and planning
              * `e` - (e) A risk to safety
              * `f` - (f) In conflict with another legal requirement
              * `g` - (g) Costs far above the benefits, or severe hardship
              * `h` - (h) Achievable in another, reasonable, time
              * `i` - (i) Other technology would do as well or better
              * `j` - (j) Prevents the testing of newer technology
            x-spec-enum-id: 4757220eeb078817
          readOnly: true
        explanation:
          type: string
          readOnly: true
        outcome:
          type: string
          readOnly: true
          description: whole, part, denied
        criteria:
          type: array
          items:
            enum:
            - a
            - b
            - c
            - d
            - e
            - f
            - g
            - h
            type: string
            description: |-
              * `a` - (a) The section's own criteria
              * `b` - (b) Technical feasibility
              * `c` - (c) Operational feasibility and burden
              * `d` - (d) Safety
              * `e` - (e) Economic impact
              * `f` - (f) Fair, efficient and open competition
              * `g` - (g) Mitigation or remediation
              * `h` - (h) Reliability of the system
            x-spec-enum-id: 8329fa8d61d09f4f
          readOnly: true
          title: Criteria used
        extent:
          type: string
          readOnly: true
          title: What is granted
        effective_date:
          type: string
          format: date
          readOnly: true
          nullable: true
        expiry_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Last day in force
        conditions:
          type: string
          readOnly: true
        milestones_and_reports:
          type: array
          items:
            type: string
          readOnly: true
        proposal:
          type: string
          readOnly: true
          description: amend, revoke
        proposal_date:
          type: string
          format: date
          readOnly: true
          nullable: true
          title: Not before
        transferee:
          type: string
          readOnly: true
      required:
      - conditions
      - criteria
      - effective_date
      - expiry_date
      - explanation
      - extent
      - facility
      - grounds
      - milestones_and_reports
      - moves
      - next_move
      - number
      - opened_at
      - organisation
      - outcome
      - predecessor
      - proposal
      - proposal_date
      - relief
      - requirement
      - section
      - state
      - status
      - title
      - transferee
    WaiversDecisionRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        extent:
          type: string
          description: What is granted. Needed for a grant in part
          maxLength: 10000
        effective_date:
          type: string
          format: date
          nullable: true
          description: Needed for any grant
        expiry_date:
          type: string
          format: date
          nullable: true
          description: Last day in force
        conditions:
          type: string
          description: Conditions. Add milestones and reports from the case's page
          maxLength: 10000
        outcome:
          enum:
          - whole
          - part
          - denied
          type: string
          x-spec-enum-id: a3b13bae955f7680
          description: |-
            Decision

            * `whole` - Granted in whole
            * `part` - Granted in part
            * `denied` - Denied
        criteria:
          type: array
          items:
            enum:
            - a
            - b
            - c
            - d
            - e
            - f
            - g
            - h
            type: string
            description: |-
              * `a` - (a) The section's own criteria
              * `b` - (b) Technical feasibility
              * `c` - (c) Operational feasibility and burden
              * `d` - (d) Safety
              * `e` - (e) Economic impact
              * `f` - (f) Fair, efficient and open competition
              * `g` - (g) Mitigation or remediation
              * `h` - (h) Reliability of the system
            x-spec-enum-id: 8329fa8d61d09f4f
          description: Criteria used
      required:
      - criteria
      - note
      - outcome
    WaiversFulfilmentRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Message
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        obligation:
          type: string
          minLength: 1
          description: Milestone or report. By the number that the case shows before
            it
      required:
      - note
      - obligation
    WaiversNoticeRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        proposal:
          enum:
          - amend
          - revoke
          type: string
          x-spec-enum-id: 435f3d5cb624840f
          description: |-
            The ISO proposes to

            * `amend` - Amend
            * `revoke` - Revoke
        ground:
          enum:
          - change
          - breach
          type: string
          description: |-
            * `change` - A material change
            * `breach` - Its terms have not been fulfilled
          x-spec-enum-id: 59eb3e51852bff39
        proposal_date:
          type: string
          format: date
          description: Not before
      required:
      - ground
      - note
      - proposal
      - proposal_date
    WaiversObligationRequest:
      type: object
      properties:
        title:
          type: string
          minLength: 1
          description: Milestone or report
          maxLength: 200
        due_date:
          type: string
          format: date
      required:
      - due_date
      - title
    WaiversRequestRequest:
      type: object
      properties:
        relief:
          enum:
          - waiver
          - variance
          - both
          type: string
          x-spec-enum-id: 8139122c24fa3337
          description: |-
            What you ask for

            * `waiver` - Waiver
            * `variance` - Variance
            * `both` - Waiver and variance
        section:
          type: string
          minLength: 1
          description: 304.3, 304.9, or a section of Division 502 such as 502.8
          maxLength: 10
        predecessor:
          type: string
          description: Predecessor document. If it is an older document that binds
            you
          maxLength: 200
        requirement:
          type: string
          minLength: 1
          description: Requirement. Its subsection, and what it requires
          maxLength: 10000
        facility:
          type: string
          minLength: 1
          maxLength: 200
        grounds:
          type: array
          items:
            enum:
            - rule
            - a
            - b
            - c
            - d
            - e
            - f
            - g
            - h
            - i
            - j
            type: string
            description: |-
              * `rule` - Grounds that the section itself specifies
              * `a` - (a) Technically impossible
              * `b` - (b) Operationally infeasible
              * `c` - (c) Not needed for the rule's purpose
              * `d` - (d) Not achievable by the date, despite good faith and planning
              * `e` - (e) A risk to safety
              * `f` - (f) In conflict with another legal requirement
              * `g` - (g) Costs far above the benefits, or severe hardship
              * `h` - (h) Achievable in another, reasonable, time
              * `i` - (i) Other technology would do as well or better
              * `j` - (j) Prevents the testing of newer technology
            x-spec-enum-id: 4757220eeb078817
        explanation:
          type: string
          minLength: 1
          description: Explanation
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
      required:
      - explanation
      - facility
      - grounds
      - relief
      - requirement
      - section
    WaiversTermsRequest:
      type: object
      properties:
        note:
          type: string
          minLength: 1
          description: Reasons
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        extent:
          type: string
          description: What is granted. Needed for a grant in part
          maxLength: 10000
        effective_date:
          type: string
          format: date
          nullable: true
          description: Needed for any grant
        expiry_date:
          type: string
          format: date
          nullable: true
          description: Last day in force
        conditions:
          type: string
          description: Conditions. Add milestones and reports from the case's page
          maxLength: 10000
      required:
      - note
    WaiversTransferRequest:
      type: object
      properties:
        note:
          type: string
          description: Note
          maxLength: 10000
        documents:
          type: array
          items:
            type: string
            format: binary
          description: pdf, png, jpg, jpeg, docx, xlsx, csv, txt; up to 20 MB each
        transferee:
          type: string
          minLength: 1
          description: Transfer to. The organisation's reference, which its users
            find on their Users page
          maxLength: 20
      required:
      - transferee
    WarnedInstruction:
      type: object
      properties:
        number:
          type: string
          title: Registration number
          maxLength: 20
        name:
          type: string
          maxLength: 200
        status:
          enum:
          - proposed
          - registered
          - declined
          - withdrawn
          - lapsed
          - superseded
          type: string
          description: |-
            * `proposed` - Proposed
            * `registered` - Registered
            * `declined` - Declined
            * `withdrawn` - Withdrawn
            * `lapsed` - Lapsed
            * `superseded` - Superseded
          x-spec-enum-id: e8b65279963309d9
        seller:
          type: string
        source_asset:
          type: string
        buyer:
          type: string
        sink_asset:
          type: string
        mwh:
          type: string
          format: decimal
          pattern: ^-?\d{0,16}(?:\.\d{0,4})?$
          nullable: true
        percent:
          type: string
          format: decimal
          pattern: ^-?\d{0,3}(?:\.\d{0,4})?$
          nullable: true
        first_hour:
          $ref: '#/components/schemas/Interval'
        last_hour:
          $ref: '#/components/schemas/Interval'
        deregistered_from:
          allOf:
          - $ref: '#/components/schemas/Interval'
          nullable: true
        gate_at:
          type: string
          format: date-time
          description: The last instant at which it can be accepted.
        proposer:
          type: string
          nullable: true
        warnings:
          type: array
          items:
            type: string
          readOnly: true
          description: 'For the seller: percentages of its source that pass 100.'
      required:
      - buyer
      - deregistered_from
      - first_hour
      - gate_at
      - last_hour
      - mwh
      - name
      - number
      - proposer
      - seller
      - sink_asset
      - source_asset
      - status
      - warnings
    WindRoomRequest:
      type: object
      properties:
        room_mw:
          type: string
          format: decimal
          pattern: ^-?\d{0,12}(?:\.\d{0,4})?$
          nullable: true
          description: Room in the next 20 minutes. What other assets can ramp down,
            plus the change in load and interchange. It stands for an hour
    Working:
      type: object
      properties:
        date:
          type: string
          format: date
        he:
          type: string
        a:
          type: string
          format: decimal
          nullable: true
        b:
          type: string
          format: decimal
          nullable: true
        c:
          type: string
          format: decimal
          nullable: true
        d:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          nullable: true
        pool_price:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
          nullable: true
        working:
          type: string
        amount:
          type: string
          format: decimal
          pattern: ^-?\d{0,18}(?:\.\d{0,2})?$
      required:
      - a
      - amount
      - b
      - c
      - d
      - date
      - he
      - pool_price
      - working
  securitySchemes:
    token:
      type: http
      scheme: bearer
